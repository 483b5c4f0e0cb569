-- Plays the commands of the file `session`, and prints each with what the server has answered. The README has them.
local editor = require("neovim")

---@param depth integer
---@param text string
local function say(depth, text)
  for _, line in ipairs(vim.split(text, "\n")) do
    io.stdout:write((string.rep("  ", depth) .. line):gsub("%s+$", ""), "\n")
  end
end

--- The row and the column of a byte of the current buffer, which is counted from 1.
---@param index integer
---@return integer, integer
local function row_and_column(index)
  local before = vim.split(table.concat(editor.lines(), "\n"):sub(1, index - 1), "\n")
  return #before - 1, #before[#before]
end

---@param text string
---@return integer, integer
local function find(text)
  local first, last = table.concat(editor.lines(), "\n"):find(text, 1, true)
  return assert(first, "the buffer lacks " .. text), last
end

---@param anchor string some text of the current buffer, with `‸` at the cursor
---@return table
local function at(anchor)
  local before, after = anchor:match("^(.-)‸(.*)$")
  return editor.at(row_and_column(find(before .. after) + #before))
end

---@param uri string
---@param range table
---@return string
local function place(uri, range)
  local path = vim.fn.fnamemodify(vim.uri_to_fname(uri), ":.")
  local text = editor.text(uri, range)
  -- The library's lines move.
  local in_library = path:match("/library/%x+/(.*)")
  local where = in_library and "<" .. in_library .. ">" or path .. ":" .. range.start.line + 1
  return text == "" and where or where .. " `" .. text .. "`"
end

local commands = { open = editor.open }

function commands.start(options)
  editor.start(options ~= "" and vim.fn.json_decode(options) or nil)
end

function commands.edit(argument)
  local old, new = argument:match("^(.-) ⟶ ?(.*)$")
  local first, last = find(old)
  local row, column = row_and_column(first)
  local end_row, end_column = row_and_column(last + 1)
  vim.api.nvim_buf_set_text(0, row, column, end_row, end_column, vim.split(new, "\n"))
end

function commands.replace(text)
  vim.api.nvim_buf_set_lines(0, 0, -1, true, vim.split(text, "\n"))
end

function commands.vim(command)
  vim.cmd("silent " .. command)
end

function commands.diagnostics()
  editor.settle()
  local uris = vim.tbl_keys(editor.diagnostics)
  table.sort(uris)
  for _, uri in ipairs(uris) do
    for _, it in ipairs(editor.diagnostics[uri]) do
      say(1, ({ "error", "warning", "note", "hint" })[it.severity] .. " at " .. place(uri, it.range))
      say(2, it.message)
      for _, related in ipairs(it.relatedInformation or {}) do
        say(2, place(related.location.uri, related.location.range) .. ": " .. related.message)
      end
    end
  end
  local own = editor.diagnostics[editor.document().uri] or {}
  assert(#vim.diagnostic.get(0) == #own, "Neovim shows other diagnostics than it was sent")
end

function commands.hints()
  for _, hint in ipairs(editor.settle()) do
    local range = { start = hint.position, ["end"] = { line = hint.position.line + 1, character = 0 } }
    say(1, hint.label .. " before " .. place(editor.document().uri, range))
    say(2, hint.tooltip.value)
  end
end

function commands.hover(anchor)
  local hover = editor.request("textDocument/hover", at(anchor))
  if hover then
    say(1, (hover.contents.value:gsub("```%a*\n?", ""):gsub("\n\n", "\n"):gsub("\n$", "")))
  end
end

for _, method in ipairs({ "definition", "declaration", "implementation", "references", "documentHighlight" }) do
  commands[method] = function(anchor)
    local params = vim.tbl_extend("error", at(anchor), { context = { includeDeclaration = true } })
    local found = editor.request("textDocument/" .. method, params) or {}
    for _, location in ipairs(found.uri and { found } or found) do
      say(1, place(location.uri or editor.document().uri, location.range))
    end
  end
end

function commands.follow(anchor)
  editor.open(vim.uri_to_fname(editor.request("textDocument/definition", at(anchor)).uri))
end

--- As an editor does, it shows the names that begin with what has been typed.
function commands.complete(anchor)
  for _, item in ipairs(editor.request("textDocument/completion", at(anchor)) or {}) do
    if vim.startswith(item.label, editor.text(editor.document().uri, item.textEdit.range)) then
      local kind = vim.lsp.protocol.CompletionItemKind[item.kind]
      say(1, item.label .. " (" .. kind .. ") " .. (item.detail or ""))
    end
  end
end

---@param symbols table[]
---@param depth integer
local function outline(symbols, depth)
  for _, symbol in ipairs(symbols) do
    local where = symbol.location and place(symbol.location.uri, symbol.location.range)
      or "lines " .. symbol.range.start.line + 1 .. "-" .. symbol.range["end"].line + 1
    say(depth, symbol.name .. " (" .. vim.lsp.protocol.SymbolKind[symbol.kind] .. ") " .. where)
    outline(symbol.children or {}, depth + 1)
  end
end

function commands.symbols(query)
  local method = query == "" and "textDocument/documentSymbol" or "workspace/symbol"
  outline(editor.request(method, { textDocument = editor.document(), query = query }) or {}, 1)
end

for command, other_end in pairs({ incoming = "from", outgoing = "to" }) do
  commands[command] = function(anchor)
    for _, item in ipairs(editor.request("textDocument/prepareCallHierarchy", at(anchor)) or {}) do
      say(1, item.name .. " at " .. place(item.uri, item.selectionRange))
      for _, call in ipairs(editor.request("callHierarchy/" .. command .. "Calls", { item = item })) do
        local other = call[other_end]
        say(2, other_end .. " " .. other.name .. " at " .. place(other.uri, other.selectionRange))
        for _, range in ipairs(call.fromRanges) do
          say(3, place(command == "incoming" and other.uri or item.uri, range))
        end
      end
    end
  end
end

editor.main(function()
  for line in io.lines("session") do
    if not vim.startswith(line, " ") then
      io.stdout:write(line, "\n")
    end
    local command, argument = line:match("^(%a+) ?(.*)$")
    if command then
      assert(commands[command], "there is no command " .. command)((argument:gsub("⏎", "\n")))
    end
  end
end)
