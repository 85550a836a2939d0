;;; The steps that both Emacs clients go through.  -*- lexical-binding: t -*-

(package-initialize)
(require 'project)

;; Emacs 28 has no TypeScript mode of its own, and knows only Git projects.
(define-derived-mode typescript-mode prog-mode "TypeScript")
(add-to-list 'auto-mode-alist '("\\.ts\\'" . typescript-mode))
(let ((root (expand-file-name default-directory)))
  (add-hook 'project-find-functions (lambda (_) (cons 'transient root))))
(setq create-lockfiles nil)

(defvar check-seconds (string-to-number (getenv "TEST_SECONDS")))

(defun check-wait (what condition)
  (let ((deadline (+ (float-time) check-seconds)))
    (while (not (funcall condition))
      (when (> (float-time) deadline)
        (error "Timed out waiting for %s" what))
      (accept-process-output nil 0.05))))

(defun check-contains (text part)
  (unless (string-search part text)
    (error "%S is not in %S" part text)))

(defun check-everyday (connect errors hover rename flush)
  "Drive a client through its functions; FLUSH sends the pending edits."
  (find-file "main.ts")
  (funcall connect)
  (check-wait "the error" errors)
  (check-contains (car (funcall errors)) "not assignable to type 'string'")

  (search-forward "= gr")
  (check-contains (funcall hover) "greet(name: string): number")

  (with-current-buffer (find-file-noselect "greet.ts")
    (funcall connect)
    (search-forward "function gr")
    (funcall rename "welcome")
    (check-contains (buffer-string) "function welcome(")
    (funcall flush))
  (set-buffer "main.ts")
  (check-contains (buffer-string) "import { welcome } from \"./greet\";\nexport const count: string = welcome(")

  (goto-char (point-min))
  (search-forward "string")
  (replace-match "number")
  (funcall flush)
  (check-wait "the error to clear" (lambda () (null (funcall errors))))
  (write-region "passed" nil (getenv "TEST_RESULT")))
