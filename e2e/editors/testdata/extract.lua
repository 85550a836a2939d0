-- In a TypeScript 7 project, whose own server neither pushes errors nor refactors.
local check = require('check')

check.open('main.ts')
check.wait_errors({ 2322 })
vim.cmd('TsferryStatus')
check.wait_message('TypeScript 7.')

vim.ui.select = function(choices, options, choose)
  for _, choice in ipairs(choices) do
    if options.format_item(choice):find('function in module scope') then
      return choose(choice)
    end
  end
  table.insert(check.messages, vim.inspect(choices))
end
vim.ui.input = function(_, answer)
  answer('double')
end

check.open('greet.ts')
vim.lsp.buf.range_code_action(nil, { 3, 9 }, { 3, 23 })
check.wait_text('return double(name) + 1;')
check.contains(check.text(), 'function double(name: string) {')
check.contains(check.text(), 'return name.length * 2;')

check.open('main.ts')
check.go_to('string')
vim.cmd('normal! cwnumber')
check.wait_errors({})
