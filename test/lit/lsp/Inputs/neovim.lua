local patience = 300000

local function await_diagnostics(count)
  assert(vim.wait(patience, function() return #vim.diagnostic.get(0) == count end))
end

local function show_diagnostic(label)
  await_diagnostics(1)
  local found = vim.diagnostic.get(0)[1]
  io.write(("%s: %d:%d %s\n"):format(label, found.lnum + 1, found.col + 1, found.code))
end

local passed, why = pcall(function()
  show_diagnostic("opened")
  vim.ui.select = function(items, options, choose)
    io.write("offered: ", options.format_item(items[1]), "\n")
    choose(items[1])
  end
  vim.fn.cursor(10, 5)
  vim.lsp.buf.code_action()
  await_diagnostics(0)
  io.write("fixed: ", vim.fn.getline(22), "\n")
  vim.cmd("undo")
  show_diagnostic("undone")
end)
if not passed then
  io.stderr:write(why, "\n")
end
vim.cmd(passed and "quitall!" or "cquit!")
