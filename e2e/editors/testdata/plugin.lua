-- Every command of packaging/nvim.
local check = require('check')

local function quickfix()
  return vim.tbl_map(function(item)
    return ('%s:%d'):format(vim.fn.fnamemodify(vim.fn.bufname(item.bufnr), ':.'), item.lnum)
  end, vim.fn.getqflist())
end

local function wait_quickfix(places)
  check.wait('the quickfix list ' .. vim.inspect(places), function()
    return vim.deep_equal(quickfix(), places)
  end)
  vim.cmd('cclose')
end

vim.cmd('TsferryFixAll')
check.wait_message('not attached')

check.open('scratch.ts')
local unsorted = 'import { c, b, a } from "./letters";\nexport default c + a;'
for _, case in ipairs({
  { 'OrganizeImports', unsorted, 'import { a, c } from' },
  { 'SortImports', unsorted, 'import { a, b, c } from' },
  { 'RemoveUnusedImports', unsorted, 'import { c, a } from' },
  { 'AddMissingImports', 'export default b;', 'import { b } from "./letters";' },
  { 'RemoveUnused', 'export function f() {\n  const idle = 1;\n}', 'f() {\n}' },
  { 'FixAll', 'export function f() { await 1; }', 'async function f' },
}) do
  check.set_text(case[2])
  vim.cmd('Tsferry' .. case[1] .. '!')
  check.contains(check.text(), case[3])
end

check.set_text(unsorted)
vim.cmd('TsferrySortImports')
check.wait_text('{ a, b, c }')
vim.cmd('TsferryOrganizeImports')
check.set_text('// Typed since.\n' .. unsorted)
check.wait_message('tsferry: ')
check.equal(check.text(), '// Typed since.\n' .. unsorted)

check.set_text('import { tiny } from "tiny";\ntiny();')
check.go_to('tiny()')
vim.cmd('TsferrySourceDefinition')
check.wait('the source', function()
  return vim.fn.expand('%:t') == 'index.js' and vim.fn.line('.') == 2
end)

check.open('greet.ts')
vim.cmd('TsferryFileReferences')
wait_quickfix({ 'main.ts:1' })

vim.cmd('TsferryCheck')
wait_quickfix({ 'main.ts:2' })
check.equal(vim.fn.getqflist()[1].nr, 2322)
vim.cmd('TsferryCheck . --noSuchFlag')
check.wait_message('noSuchFlag')

vim.fn.setqflist({})
vim.cmd('TsferryWatch')
wait_quickfix({ 'main.ts:2' })
vim.fn.writefile({ '', '', 'export const a: string = 1, b = 2, c = 3;' }, 'letters.ts')
wait_quickfix({ 'letters.ts:3', 'main.ts:2' })
vim.cmd('TsferryStop')
check.wait_message('stopped')

check.open('greet.ts')
vim.cmd('TsferryRenameFile main.ts')
check.wait_message('main.ts exists')
vim.cmd('TsferryRenameFile new\\ folder/hello.ts')
check.equal(vim.fn.expand('%:.'), 'new folder/hello.ts')
check.equal({ vim.fn.filereadable('greet.ts'), vim.fn.filereadable('new folder/hello.ts') }, { 0, 1 })
check.contains(check.text('main.ts'), 'from "./new folder/hello"')

vim.cmd('TsferryStatus')
check.wait_message('TypeScript 6.0.3 (workspace)\n' .. vim.fn.getcwd() .. ': editors 1')
vim.cmd('TsferryRestart')
check.wait_message('restarted')

-- Running a code lens.
local _, client = next(vim.lsp.buf_get_clients(0))
local place = { line = 1, character = 0 }
local references = { { uri = vim.uri_from_fname(vim.fn.getcwd() .. '/main.ts'), range = { start = place, ['end'] = place } } }
client.commands['editor.action.showReferences']({ title = '1 reference', arguments = { '', place, references } }, { client_id = client.id })
check.equal(quickfix(), { 'main.ts:2' })
