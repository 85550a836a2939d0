-- Neovim 0.11 reads this for vim.lsp.enable('tsferry').
return require('tsferry.config')
