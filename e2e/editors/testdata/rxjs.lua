-- On the sources of rxjs.
local check = require('check')

-- The first answer is the declaration, not the import that a half-loaded project gives.
check.open('src/internal/operators/map.ts')
check.go_to('operate((source')
vim.lsp.buf.definition()
check.wait('the definition', function()
  return vim.fn.expand('%') ~= 'src/internal/operators/map.ts'
end)
check.equal(vim.fn.expand('%:.'), 'src/internal/util/lift.ts')
check.contains(vim.fn.getline('.'), 'export function operate<')

check.open('src/internal/operators/map.ts')
vim.cmd('normal! Goexport const typed = distinctUntilCh;')
check.wait('the typed error', function()
  local found = vim.diagnostic.get(0, { severity = vim.diagnostic.severity.ERROR })
  return #found == 1 and found[1].message:find('distinctUntilCh') ~= nil and found[1].lnum == vim.fn.line('$') - 1
end)

local offered = vim.tbl_filter(function(item)
  return item.label == 'distinctUntilChanged'
end, check.request('textDocument/completion').items)
local item = check.request('completionItem/resolve', assert(offered[1], 'distinctUntilChanged is not offered'))
vim.cmd('normal! bcw' .. (item.textEdit and item.textEdit.newText or item.insertText or item.label))
vim.lsp.util.apply_text_edits(item.additionalTextEdits, vim.api.nvim_get_current_buf(), 'utf-16')
check.contains(check.text(), "import { distinctUntilChanged } from '")
check.contains(check.text(), 'typed = distinctUntilChanged;')
check.wait_errors({})

local importers = vim.fn.systemlist({ 'grep', '-rlE', '^import .*\\bcreateOperatorSubscriber\\b', 'src' })
assert(#importers > 50, 'too few importers')
check.open('src/internal/operators/OperatorSubscriber.ts')
check.go_to('createOperatorSubscriber<T>')
vim.lsp.buf.rename('makeSubscriber')
check.wait_text('function makeSubscriber<T>')
for _, file in ipairs(importers) do
  check.contains(check.text(file), 'makeSubscriber')
  assert(not check.text(file):find('\n[^*/\n]*createOperatorSubscriber%('), file .. ' still calls the old name')
end
