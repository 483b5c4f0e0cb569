-- Neovim's own client, attached to `modc lsp` with the current folder as its workspace.
local M = {}

-- Only there to end a hang.
local PATIENCE_MS = 300000

local client
--- The last diagnostics of each URI.
---@type table<string, table[]>
M.diagnostics = {}

---@param options table? the server's `initializationOptions`
function M.start(options)
  local id = vim.lsp.start_client({
    name = "modc",
    cmd = { os.getenv("MODC") or "modc", "lsp" },
    root_dir = vim.fn.getcwd(),
    init_options = options,
    flags = { debounce_text_changes = 0 },
    -- Later versions have inlay hints, and would get no hints as diagnostics.
    before_init = function(params)
      params.capabilities.textDocument.inlayHint = nil
    end,
    handlers = {
      ["textDocument/publishDiagnostics"] = function(failure, result, context, config)
        M.diagnostics[result.uri] = result.diagnostics
        vim.lsp.diagnostic.on_publish_diagnostics(failure, result, context, config)
      end,
    },
  })
  client = assert(vim.lsp.get_client_by_id(id))
  assert(vim.wait(PATIENCE_MS, function()
    return client.initialized
  end, 5))
end

---@param path string
function M.open(path)
  vim.cmd("silent hide edit " .. vim.fn.fnameescape(path))
  vim.lsp.buf_attach_client(0, client.id)
end

--- Fails if the server does.
---@param method string
---@param params table
---@return any
function M.request(method, params)
  local response
  client.request(method, params, function(failure, result)
    response = { failure = failure, result = result }
  end, 0)
  vim.wait(PATIENCE_MS, function()
    return response ~= nil or client.is_stopped()
  end, 1)
  assert(response, method .. " got no answer")
  assert(not response.failure, method .. ": " .. vim.inspect(response.failure))
  return response.result ~= vim.NIL and response.result or nil
end

---@return table
function M.document()
  return { uri = vim.uri_from_bufnr(0) }
end

--- The parameters for a place in the current buffer.
---@param row integer from 0
---@param column integer in bytes, from 0
---@return table
function M.at(row, column)
  local _, character = vim.str_utfindex(M.lines()[row + 1], column)
  return { textDocument = M.document(), position = { line = row, character = character } }
end

---@param uri string? by default that of the current buffer
---@return string[]
function M.lines(uri)
  local buffer = uri and vim.uri_to_bufnr(uri) or 0
  if uri and not vim.api.nvim_buf_is_loaded(buffer) then
    return vim.fn.readfile(vim.uri_to_fname(uri))
  end
  return vim.api.nvim_buf_get_lines(buffer, 0, -1, true)
end

--- The text that a range covers on its first line.
---@param uri string
---@param range table
---@return string
function M.text(uri, range)
  local line = M.lines(uri)[range.start.line + 1] or ""
  local last = range["end"].line == range.start.line and vim.str_byteindex(line, range["end"].character, true) or #line
  return line:sub(vim.str_byteindex(line, range.start.character, true) + 1, last)
end

--- Waits until the diagnostics are those of the present text, since the server answers this request only then.
---@return table[] hints those of the current buffer
function M.settle()
  local range = { start = { line = 0, character = 0 }, ["end"] = { line = #M.lines(), character = 0 } }
  return M.request("textDocument/inlayHint", { textDocument = M.document(), range = range }) or {}
end

--- Runs `work`, stops the server, and leaves Neovim with the status 1 if either has failed.
---@param work fun()
function M.main(work)
  vim.o.swapfile = false
  local succeeded, failure = xpcall(function()
    work()
    client.stop()
    assert(vim.wait(PATIENCE_MS, client.is_stopped, 5), "the server does not stop")
  end, debug.traceback)
  if not succeeded then
    io.stderr:write(failure, "\n")
  end
  vim.cmd(succeeded and "qall!" or "cquit!")
end

return M
