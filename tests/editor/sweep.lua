-- Tries the server on the files in `MODC_SWEEP_FILES`, and prints how long its answers took. See the README.
local editor = require("neovim")

local NAMES, EDITS = tonumber(os.getenv("MODC_SWEEP_NAMES") or 20), tonumber(os.getenv("MODC_SWEEP_EDITS") or 3)
---@type table<string, number[]>
local times = {}
local unresolved = {}
-- The names that ML Basis files give to modules.
local renamed = {}
for _, path in ipairs(vim.fn.glob("**/*.mlb", false, true)) do
  for name in table.concat(vim.fn.readfile(path), " "):gmatch("([%w_']+)%s*=") do
    renamed[name] = true
  end
end

---@param what string
---@param work function
---@return any
local function timed(what, work, ...)
  local start = vim.loop.hrtime()
  local result = work(...)
  times[what] = times[what] or {}
  table.insert(times[what], (vim.loop.hrtime() - start) / 1e6)
  return result
end

---@param method string
---@param params table
---@return any
local function ask(method, params)
  return timed(method, editor.request, "textDocument/" .. method, params)
end

---@return string[]
local function errors()
  local found = {}
  for uri, diagnostics in pairs(editor.diagnostics) do
    for _, it in ipairs(diagnostics) do
      found[#found + 1] = it.severity == 1 and uri .. ": " .. it.message or nil
    end
  end
  return found
end

--- A name leads to a name that is spelt the same, whose references lead back, and which completion offers.
---@param row integer
---@param column integer
---@param name string
local function try_name(row, column, name)
  local here, where = editor.at(row, column), ("%s:%d:%d %s"):format(vim.fn.expand("%"), row + 1, column + 1, name)
  local hover, target = ask("hover", here), ask("definition", here)
  if not target then
    local shown = hover and hover.range and editor.text(here.textDocument.uri, hover.range)
    unresolved[#unresolved + 1] = shown == name and hover.contents.value:match("^```sml\n%l+ " .. name) and name or nil
    return
  end
  local spelt = editor.text(target.uri, target.range)
  assert(spelt == name or spelt == "" or renamed[name], where .. " leads to " .. spelt)
  local leads_back = false
  for _, it in ipairs(ask("references", vim.tbl_extend("error", here, { context = { includeDeclaration = true } }))) do
    local starts, ends = it.range.start, it.range["end"]
    local covers = starts.character <= here.position.character and here.position.character < ends.character
    leads_back = leads_back or it.uri == here.textDocument.uri and starts.line == row and covers
  end
  assert(leads_back, where .. " is not among its own references")
  local offered = vim.tbl_map(function(item)
    return item.label
  end, ask("completion", here))
  assert(#offered == 0 or vim.tbl_contains(offered, name) or target.uri == here.textDocument.uri or spelt == "", where)
end

--- Cuts the file off at a place, or only the line, and asks there.
---@param lines string[]
---@param row integer
---@param column integer
local function try_edit(lines, row, column)
  local last = math.random(2) == 1 and -1 or row + 1
  vim.api.nvim_buf_set_lines(0, row, last, true, { lines[row + 1]:sub(1, column) })
  timed("completion after an edit", editor.request, "textDocument/completion", editor.at(row, column))
  for _, method in ipairs({ "hover", "definition", "documentSymbol" }) do
    editor.request("textDocument/" .. method, editor.at(row, math.max(column - 1, 0)))
  end
  timed("diagnostics after an edit", editor.settle)
  vim.api.nvim_buf_set_lines(0, 0, -1, true, lines)
end

---@param path string
local function try_file(path)
  editor.open(path)
  timed("diagnostics after opening", editor.settle)
  assert(#errors() == 0, table.concat(errors(), "\n"))
  local lines, names = editor.lines(), {}
  for row, line in ipairs(lines) do
    for column, name in line:gmatch("()%f[%w_'](%a[%w_']*)") do
      names[#names + 1] = { row - 1, column - 1, name }
    end
  end
  for _ = 1, math.min(NAMES, #names) do
    try_name(unpack(names[math.random(#names)]))
  end
  for _ = 1, math.min(EDITS, #names) do
    local row, column, name = unpack(names[math.random(#names)])
    try_edit(lines, row, column + math.random(0, #name))
  end
  vim.api.nvim_buf_set_lines(0, 0, -1, true, {})
  ask("completion", editor.at(0, 0))
  ask("documentSymbol", editor.at(0, 0))
  vim.api.nvim_buf_set_lines(0, 0, -1, true, lines)
  editor.settle()
  assert(#errors() == 0, table.concat(errors(), "\n"))
end

editor.main(function()
  math.randomseed(1)
  editor.start({ hints = false, main = os.getenv("MODC_SWEEP_MAIN") })
  local paths = vim.split(assert(os.getenv("MODC_SWEEP_FILES")), "\n", { trimempty = true })
  vim.tbl_map(try_file, paths)
  local rows = vim.tbl_keys(times)
  table.sort(rows)
  io.stdout:write(("%-28s %8s %10s %10s\n"):format(#paths .. " files", "requests", "median ms", "worst ms"))
  for _, what in ipairs(rows) do
    local all = times[what]
    table.sort(all)
    io.stdout:write(("%-28s %8d %10.1f %10.1f\n"):format(what, #all, all[math.ceil(#all / 2)], all[#all]))
  end
  table.sort(unresolved)
  io.stdout:write("without a definition: ", table.concat(vim.fn.uniq(unresolved), " "), "\n")
end)
