-- The commands about the current file.
local lsp = require('tsferry.client')

local M = {}

--- Applies the edit that one of the server's whole-file commands returns.
function M.edit(client, command, sync)
  local buffer = vim.api.nvim_get_current_buf()
  local tick = vim.api.nvim_buf_get_changedtick(buffer)
  lsp.execute(client, command, { vim.uri_from_bufnr(buffer) }, function(edit)
    if not vim.api.nvim_buf_is_loaded(buffer) or vim.api.nvim_buf_get_changedtick(buffer) ~= tick then
      return lsp.fail('the buffer changed meanwhile, so nothing was applied')
    end
    vim.lsp.util.apply_workspace_edit(edit, client.offset_encoding)
  end, sync)
end

function M.file_references(client)
  lsp.execute(client, 'TSBFileReferences', { vim.uri_from_bufnr(0) }, function(locations)
    lsp.list(client, 'File references', locations)
  end)
end

function M.source_definition(client)
  lsp.execute(client, 'TSBGoToSourceDefinition', { vim.lsp.util.make_position_params(0, client.offset_encoding) }, function(locations)
    if locations and #locations == 1 then
      lsp.jump(client, locations[1])
    else
      lsp.list(client, 'Source definitions', locations)
    end
  end)
end

--- Moves the current file, never over another, and updates the imports.
function M.rename_file(client, target)
  local source = vim.api.nvim_buf_get_name(0)
  if not target then
    return vim.ui.input({ prompt = 'New path: ', default = source, completion = 'file' }, function(answer)
      if answer and answer ~= '' and answer ~= source then
        M.rename_file(client, answer)
      end
    end)
  end
  target = vim.fn.simplify(vim.fn.fnamemodify(target, ':p'))
  if vim.fn.isdirectory(target) == 1 or target:sub(-1) == '/' then
    target = target:gsub('/$', '') .. '/' .. vim.fn.fnamemodify(source, ':t')
  end
  if vim.fn.getftype(target) ~= '' then
    return lsp.fail(target .. ' exists')
  end
  local files = { { oldUri = vim.uri_from_fname(source), newUri = vim.uri_from_fname(target) } }
  lsp.request(client, 'workspace/willRenameFiles', { files = files }, function(edit)
    vim.fn.mkdir(vim.fn.fnamemodify(target, ':h'), 'p')
    -- The edit names the file by its old path, so it comes before the move.
    if edit then
      vim.lsp.util.apply_workspace_edit(edit, client.offset_encoding)
    end
    vim.lsp.util.rename(source, target)
  end, true)
end

return M
