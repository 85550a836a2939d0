-- The server's definition, in the shape of vim.lsp.Config.
return {
  cmd = { 'tsferry', '--shared' },
  filetypes = { 'typescript', 'typescriptreact', 'javascript', 'javascriptreact' },
  -- In order of preference: a lock file marks a monorepo's top, which one server covers.
  root_markers = { 'package-lock.json', 'pnpm-lock.yaml', 'yarn.lock', 'bun.lock', '.git', 'tsconfig.json', 'jsconfig.json', 'package.json' },
  init_options = { hostInfo = 'neovim' },
  handlers = {
    -- After an extraction, the server asks us to let the user name the new thing.
    ['_typescript.rename'] = function(_, params, context)
      local range = { start = params.position, ['end'] = params.position }
      require('tsferry.client').jump(vim.lsp.get_client_by_id(context.client_id), { uri = params.textDocument.uri, range = range })
      vim.lsp.buf.rename()
      return vim.NIL
    end,
    ['$/typescriptVersion'] = function(_, params, context)
      require('tsferry.status').remember(context.client_id, params)
    end,
    ['tsferry/task'] = function(_, params)
      require('tsferry.check').on_event(params.event, params.task)
    end,
  },
  commands = {
    -- A click on a code lens.
    ['editor.action.showReferences'] = function(command, context)
      require('tsferry.client').list(vim.lsp.get_client_by_id(context.client_id), command.title, command.arguments[3])
    end,
  },
}
