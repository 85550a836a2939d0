local check = require('check')

check.open('main.ts')
check.wait_errors({ 2322 })

-- Neovim counts bytes and LSP counts UTF-16 units; an emoji tells them apart.
check.go_to('export')
vim.cmd('normal! i"😀"; ')
check.go_to('greet("a")')
local hover = check.request('textDocument/hover').contents.value
check.contains(hover, 'greet(name: string): number')
check.contains(hover, 'Says hello.')

check.open('greet.ts')
check.go_to('greet')
vim.lsp.buf.rename('welcome')
check.wait_text('function welcome(')
check.equal(check.text('main.ts'), 'import { welcome } from "./greet";\n"😀"; export const count: string = welcome("a");')

check.open('main.ts')
check.go_to('string')
vim.cmd('normal! cwnumber')
check.wait_errors({})
