-- Whole-project checks into the quickfix list.
local lsp = require('tsferry.client')

local M = {}

local title = 'tsferry check'

-- The server itself tells the user how a check ended.
local function show(task)
  if task.error and task.error ~= vim.NIL then
    return
  end
  local items = vim.tbl_map(function(problem)
    return {
      filename = problem.path,
      lnum = problem.lnum,
      col = problem.col,
      type = 'E',
      nr = problem.code,
      text = table.concat(problem.message, '\n'),
    }
  end, task.report or {})
  -- A watch replaces its own list, and so leaves the older ones in the history.
  local action = vim.fn.getqflist({ title = true }).title == title and 'r' or ' '
  vim.fn.setqflist({}, action, { title = title, items = items })
end

-- A first word that is no flag names the project; the rest go to the compiler.
local function options(words, all)
  local flags = vim.deepcopy(words)
  local project = flags[1] and flags[1]:sub(1, 1) ~= '-' and vim.fn.fnamemodify(table.remove(flags, 1), ':p') or nil
  return { project = project, all = all, flags = flags[1] and flags or nil }
end

function M.check(client, words, all)
  lsp.execute(client, 'tsferry.check', { options(words, all) }, function(task)
    show(task)
    vim.cmd('botright cwindow')
  end)
end

function M.watch(client, words, all)
  lsp.execute(client, 'tsferry.watch', { options(words, all) }, function()
    lsp.tell('watching')
  end)
end

function M.stop(client)
  lsp.execute(client, 'tsferry.stopTask', nil, function()
    lsp.tell('stopped')
  end)
end

function M.on_event(event, task)
  if task.watch and event == 'report' then
    show(task)
  end
end

return M
