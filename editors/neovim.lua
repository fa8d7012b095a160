-- aut in Neovim 0.7 or later. Add this to your init.lua, or save it as plugin/aut.lua beside that.
local client
vim.api.nvim_create_autocmd({ "BufRead", "BufNewFile" }, {
  pattern = "*.aut",
  callback = function(event)
    vim.bo.filetype, vim.bo.commentstring = "aut", "// %s"
    local server = { name = "aut", cmd = { "aut", "lsp" }, root_dir = vim.fn.getcwd() }
    client = vim.lsp.start and vim.lsp.start(server) or client or vim.lsp.start_client(server)
    vim.lsp.buf_attach_client(event.buf, client)
    -- The verdicts, and the sizes.
    if vim.lsp.inlay_hint then vim.lsp.inlay_hint.enable(true, { bufnr = event.buf }) end
    if vim.lsp.codelens.enable then return vim.lsp.codelens.enable(true, { bufnr = event.buf }) end
    vim.api.nvim_create_autocmd({ "CursorHold", "InsertLeave", "TextChanged" }, {
      buffer = event.buf,
      callback = function() vim.lsp.codelens.refresh({ bufnr = event.buf }) end,
    })
  end,
})
