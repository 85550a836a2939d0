-- Starts tsferry for TypeScript and JavaScript buffers.
local M = {}

local function find_root(file, markers)
  for _, marker in ipairs(markers) do
    local dir, child = vim.fn.fnamemodify(file, ':p:h'), nil
    while dir ~= child do
      if vim.fn.getftype(dir .. '/' .. marker) ~= '' then
        return dir
      end
      dir, child = vim.fn.fnamemodify(dir, ':h'), dir
    end
  end
  return vim.fn.fnamemodify(file, ':p:h')
end

-- What vim.lsp.enable does, for a Neovim that lacks it.
local function enable(config)
  local client_ids = {}
  local function attach(buffer)
    if vim.bo[buffer].buftype ~= '' or not vim.tbl_contains(config.filetypes, vim.bo[buffer].filetype) then
      return
    end
    local root = config.root_dir or find_root(vim.api.nvim_buf_get_name(buffer), config.root_markers)
    if not (client_ids[root] and vim.lsp.get_client_by_id(client_ids[root])) then
      client_ids[root] = vim.lsp.start_client(vim.tbl_extend('force', config, { name = 'tsferry', root_dir = root }))
    end
    if client_ids[root] then
      vim.lsp.buf_attach_client(buffer, client_ids[root])
    end
  end
  vim.api.nvim_create_autocmd('FileType', {
    group = vim.api.nvim_create_augroup('tsferry', {}),
    callback = function(event)
      attach(tonumber(event.buf))
    end,
  })
  vim.tbl_map(attach, vim.tbl_filter(vim.api.nvim_buf_is_loaded, vim.api.nvim_list_bufs()))
end

--- @param overrides table|nil fields of vim.lsp.Config, such as cmd and settings
function M.setup(overrides)
  if vim.lsp.enable then
    vim.lsp.config('tsferry', overrides or {})
    vim.lsp.enable('tsferry')
  else
    enable(vim.tbl_deep_extend('force', require('tsferry.config'), overrides or {}))
  end
end

return M
