-- Drives Neovim's own client on the open buffer, and writes what it saw to seen.json.
local function ask(method, params)
  local _, answer = next(vim.lsp.buf_request_sync(0, method, params, 60000))
  return answer.result
end

assert(vim.wait(60000, function() return #vim.diagnostic.get(0, { severity = vim.diagnostic.severity.WARN }) > 0 end), 'no warning came')
local diagnostic = vim.diagnostic.get(0)[1]
vim.api.nvim_win_set_cursor(0, { diagnostic.lnum + 1, diagnostic.col })
local hover = ask('textDocument/hover', vim.lsp.util.make_position_params(0, 'utf-16'))

local chosen
vim.ui.select = function(items, options, choose)
  chosen = options.format_item(items[1])
  choose(items[1])
end
vim.lsp.buf.code_action()
assert(vim.wait(60000, function() return #vim.diagnostic.get(0) == 0 end), 'the warning stayed')

vim.cmd('wall')
vim.fn.writefile({ vim.json.encode({ message = diagnostic.message, hover = hover.contents.value, chosen = chosen }) }, 'seen.json')
