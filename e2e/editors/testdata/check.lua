-- What the Neovim scripts share.
local M = {}

local timeout_ms = 1000 * tonumber(vim.env.TEST_SECONDS)

--- What the user has been told.
M.messages = {}

function M.run(script)
  vim.notify = function(message)
    table.insert(M.messages, message)
  end
  local ok, failure = xpcall(require, debug.traceback, script)
  local state = vim.inspect({ messages = M.messages, diagnostics = vim.diagnostic.get(0), text = M.text():sub(1, 600) })
  vim.fn.writefile(ok and { 'passed' } or vim.split(failure .. '\n' .. state, '\n'), vim.env.TEST_RESULT)
  vim.cmd(ok and 'qall!' or 'cquit')
end

function M.wait(what, condition)
  assert(vim.wait(timeout_ms, condition, 20), 'timed out waiting for ' .. what)
end

function M.equal(got, want)
  assert(vim.deep_equal(got, want), ('got %s, want %s'):format(vim.inspect(got), vim.inspect(want)))
end

function M.contains(text, part)
  assert(text:find(part, 1, true), ('%q is not in %q'):format(part, text))
end

function M.text(file)
  return table.concat(vim.api.nvim_buf_get_lines(file and vim.fn.bufadd(file) or 0, 0, -1, true), '\n')
end

function M.set_text(text)
  vim.api.nvim_buf_set_lines(0, 0, -1, true, vim.split(text, '\n'))
end

function M.wait_text(part, file)
  M.wait(part, function()
    return M.text(file):find(part, 1, true) ~= nil
  end)
end

function M.wait_message(part)
  M.wait(part, function()
    return table.concat(M.messages, '\n'):find(part, 1, true) ~= nil
  end)
  M.messages = {}
end

function M.open(file)
  vim.cmd('edit ' .. file)
  M.wait('the server', function()
    local _, client = next(vim.lsp.buf_get_clients(0))
    return client ~= nil and client.initialized
  end)
end

--- Puts the cursor at the start of some text.
function M.go_to(text)
  vim.fn.cursor(1, 1)
  assert(vim.fn.search('\\C\\V' .. text, 'c') > 0, 'not found: ' .. text)
end

function M.wait_errors(codes)
  M.wait('the errors ' .. vim.inspect(codes), function()
    return vim.deep_equal(codes, vim.tbl_map(function(diagnostic)
      return diagnostic.code or diagnostic.user_data.lsp.code
    end, vim.diagnostic.get(0, { severity = vim.diagnostic.severity.ERROR })))
  end)
end

--- Sends a request, by default about the cursor's place, and returns its result.
function M.request(method, params)
  local replies = vim.lsp.buf_request_sync(0, method, params or vim.lsp.util.make_position_params(0, 'utf-16'), timeout_ms)
  local _, reply = next((assert(replies, 'no reply to ' .. method)))
  return assert(reply.result, method .. ': ' .. vim.inspect(reply))
end

return M
