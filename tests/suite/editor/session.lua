-- Works on the open file through Neovim's own client, and writes down what Neovim then holds.
local seen = {}
local function note(text) table.insert(seen, text) end
local function await(condition) assert(vim.wait(120000, condition, 20), "nothing came") end
local function ask(method, params)
  params.textDocument = { uri = vim.uri_from_bufnr(0) }
  local _, response = next(assert(vim.lsp.buf_request_sync(0, "textDocument/" .. method, params, 120000)))
  return response.result
end
local function at(line, word)
  vim.api.nvim_win_set_cursor(0, { line, vim.fn.getline(line):find(word, 1, true) - 1 })
  return vim.lsp.util.make_position_params(0, "utf-16")
end

local is_done, cause = pcall(function()
  await(function() return #vim.diagnostic.get(0) > 0 end)
  local fault = vim.diagnostic.get(0)[1]
  note("marked: " .. vim.fn.getline(fault.lnum + 1):sub(fault.col + 1, fault.end_col))
  vim.list_extend(seen, vim.split(fault.message, "\n"))

  local here = at(2, "(t").position
  local fix = ask("codeAction", { range = { start = here, ["end"] = here }, context = { diagnostics = {} } })[1]
  vim.lsp.util.apply_workspace_edit(fix.edit, "utf-16")
  await(function() return #vim.diagnostic.get(0) == 0 end)

  local renaming = at(2, "свет")
  renaming.newName = "light"
  vim.lsp.util.apply_workspace_edit(ask("rename", renaming), "utf-16")
  vim.list_extend(seen, vim.fn.getline(1, "$"))

  local function has_size(lens) return lens.command.title:find("gate") end
  await(function() return #vim.tbl_filter(has_size, ask("codeLens", {})) > 0 end)
  vim.list_extend(seen, vim.split(ask("hover", at(3, "assert")).contents.value, "\n"))
  local function shown()
    local marks = {}
    for _, namespace in pairs(vim.api.nvim_get_namespaces()) do
      vim.list_extend(marks, vim.api.nvim_buf_get_extmarks(0, namespace, 0, -1, { details = true }))
    end
    return vim.inspect(marks)
  end
  await(function()
    vim.cmd("doautocmd CursorHold")
    return shown():find("2 states · 1 gate, 1 flip-flop", 1, true) and shown():find("FAILED at tick 2", 1, true)
  end)
  note("the size and the verdict are on the screen")
end)
vim.fn.writefile(seen, "seen.txt")
if not is_done then print(cause, vim.inspect(seen)) end
vim.cmd(is_done and "qall!" or "cquit")
