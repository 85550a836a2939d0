;;; -*- lexical-binding: t -*-

(require 'eglot)
(setq eglot-sync-connect t
      eglot-connect-timeout check-seconds
      eglot-confirm-server-initiated-edits nil)
;; Eglot asks before it edits a file that has no buffer.
(advice-add 'y-or-n-p :override (lambda (&rest _) t))
;; Its own limit of ten seconds is too short for a loaded machine.
(advice-add 'jsonrpc-request :filter-args (lambda (args) (append args (list :timeout check-seconds))))

(check-everyday
 (lambda ()
   (unless (eglot-current-server)
     (apply #'eglot (eglot--guess-contact)))
   (flymake-start))
 (lambda () (mapcar #'flymake-diagnostic-text (flymake-diagnostics)))
 (lambda ()
   (let ((hover (jsonrpc-request (eglot-current-server) :textDocument/hover (eglot--TextDocumentPositionParams))))
     (substring-no-properties (eglot--hover-info (plist-get hover :contents) nil))))
 #'eglot-rename
 (lambda ()
   (eglot--signal-textDocument/didChange)
   (flymake-start)))
