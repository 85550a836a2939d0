-- Talks to the server. The differences between Neovim's versions stay in this file.
local M = {}

local has_methods = vim.fn.has('nvim-0.11') == 1
local sync_timeout_ms = 30000

function M.tell(message, level)
  vim.notify('tsferry: ' .. message, level or vim.log.levels.INFO)
end

function M.fail(message)
  M.tell(message, vim.log.levels.ERROR)
end

--- Returns the current buffer's client or, with `anywhere`, any. Tells the user if there is none.
function M.find(anywhere)
  local found
  for _, client in pairs((vim.lsp.get_clients or vim.lsp.get_active_clients)()) do
    if client.name == 'tsferry' then
      if vim.lsp.buf_is_attached(vim.api.nvim_get_current_buf(), client.id) then
        return client
      end
      found = anywhere and client or nil
    end
  end
  if not found then
    M.fail(anywhere and 'not running; open a file of the project first' or 'not attached to this buffer')
  end
  return found
end

local function call(client, name, ...)
  if has_methods then
    return client[name](client, ...)
  end
  return client[name](...)
end

--- Sends a request and passes its result on. A failure is shown instead.
function M.request(client, method, params, on_result, sync)
  local function finish(err, result)
    if err then
      M.fail(err.message)
    else
      on_result(result)
    end
  end
  local buffer = vim.api.nvim_get_current_buf()
  if sync then
    local reply, why = call(client, 'request_sync', method, params, sync_timeout_ms, buffer)
    reply = reply or { err = { message = 'no answer: ' .. (why or 'the server has stopped') } }
    finish(reply.err, reply.result)
  elseif not call(client, 'request', method, params, finish, buffer) then
    M.fail('the server has stopped')
  end
end

function M.execute(client, command, arguments, on_result, sync)
  M.request(client, 'workspace/executeCommand', { command = command, arguments = arguments }, on_result, sync)
end

function M.jump(client, location)
  if vim.lsp.util.show_document then
    vim.lsp.util.show_document(location, client.offset_encoding, { focus = true })
  else
    vim.lsp.util.jump_to_location(location, client.offset_encoding)
  end
end

--- Shows locations in the quickfix list.
function M.list(client, title, locations)
  if not locations or #locations == 0 then
    return M.tell(title .. ': none')
  end
  vim.fn.setqflist({}, ' ', { title = title, items = vim.lsp.util.locations_to_items(locations, client.offset_encoding) })
  vim.cmd('botright copen')
end

return M
