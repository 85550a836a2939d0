-- The user commands. They work with any client named "tsferry", however it was started.

local function command(name, options, run)
  local anywhere = options.anywhere
  options.anywhere = nil
  vim.api.nvim_create_user_command('Tsferry' .. name, function(call)
    local client = require('tsferry.client').find(anywhere)
    if client then
      -- Neovim 0.7 gives one empty word for none.
      run(client, call.args == '' and {} or call.fargs, call.bang)
    end
  end, options)
end

for _, name in ipairs({ 'OrganizeImports', 'SortImports', 'RemoveUnusedImports', 'AddMissingImports', 'RemoveUnused', 'FixAll' }) do
  command(name, { bang = true, desc = 'Edit this file; with ! wait for the edit' }, function(client, _, wait)
    require('tsferry.source').edit(client, 'TSB' .. name, wait)
  end)
end

command('RenameFile', { nargs = '?', complete = 'file', desc = 'Move this file and update imports' }, function(client, words)
  require('tsferry.source').rename_file(client, words[1])
end)
command('FileReferences', { desc = 'List the imports of this file' }, function(client)
  require('tsferry.source').file_references(client)
end)
command('SourceDefinition', { desc = 'Go to the source behind a declaration file' }, function(client)
  require('tsferry.source').source_definition(client)
end)

for name, action in pairs({ Check = 'check', Watch = 'watch' }) do
  command(name, { anywhere = true, bang = true, nargs = '*', complete = 'file', desc = 'Type-check into the quickfix list' }, function(...)
    require('tsferry.check')[action](...)
  end)
end
command('Stop', { anywhere = true, desc = 'Stop checks and watches' }, function(client)
  require('tsferry.check').stop(client)
end)
command('Status', { anywhere = true, desc = 'Show the TypeScript and projects in use' }, function(client)
  require('tsferry.status').show(client)
end)
command('Restart', { anywhere = true, desc = 'Restart TypeScript' }, function(client)
  local lsp = require('tsferry.client')
  lsp.execute(client, 'TSBRestartProject', nil, function()
    lsp.tell('restarted')
  end)
end)
