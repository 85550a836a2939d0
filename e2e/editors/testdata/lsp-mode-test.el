;;; -*- lexical-binding: t -*-

;; With no built-in clients there is nothing for lsp-mode to download.
(setq lsp-client-packages nil
      lsp-enable-suggest-server-download nil
      lsp-auto-guess-root t
      lsp-enable-snippet nil
      lsp-restart 'ignore
      lsp-response-timeout check-seconds)
(require 'lsp-mode)

(check-everyday
 (lambda ()
   (lsp)
   (check-wait "the server" (lambda () lsp-managed-mode)))
 (lambda () (mapcar #'lsp:diagnostic-message (lsp--get-buffer-diagnostics)))
 (lambda ()
   (lsp:markup-content-value (lsp:hover-contents (lsp-request "textDocument/hover" (lsp--text-document-position-params)))))
 #'lsp-rename
 #'lsp--flush-delayed-changes)
