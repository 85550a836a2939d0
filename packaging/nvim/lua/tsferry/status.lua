-- Which TypeScript runs, and for which projects.
local lsp = require('tsferry.client')

local M = {}

local versions = {}

function M.remember(client_id, version)
  versions[client_id] = version
end

function M.show(client)
  lsp.request(client, 'ts-bridge/status', vim.empty_dict(), function(status)
    local typescript = versions[client.id]
    local lines = { typescript and ('TypeScript %s (%s)'):format(typescript.version, typescript.source) or 'TypeScript has not started' }
    for _, project in ipairs(status.projects) do
      local pid = project.tsserver.semantic_pid
      table.insert(lines, ('%s: editors %d, process %s'):format(project.root, project.session_count, type(pid) == 'number' and pid or 'none'))
    end
    lsp.tell(table.concat(lines, '\n'))
  end)
end

return M
