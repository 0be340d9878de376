-- The part of `Control` that runs inside clingo. The WebAssembly build exports only `main`, so a
-- Lua script is the only way to reach clingo's API. A request is a length and then a Lua table,
-- with a command's name and its arguments. Each reply is a line with a JSON array that starts with
-- its kind.
local clingo = require('clingo')
local parse = clingo.parse_term
local requests = assert(io.open('<requests>', 'r'))
local replies = assert(io.open('<replies>', 'w'))
local interrupt = assert(io.open('<interrupt>', 'r'))
replies:setvbuf('full')
interrupt:setvbuf('no')

local control
local commands = {}

-- Talking to the host

local function escape(character)
  return string.format('\\u%04x', character:byte())
end

local function json(value)
  local kind = type(value)
  if kind == 'number' then
    if math.type(value) == 'integer' then return tostring(value) end
    if value ~= value then return 'null' end
    if math.abs(value) == math.huge then return value > 0 and '1e999' or '-1e999' end
    return string.format('%.17g', value)
  elseif kind == 'table' then
    local items = {}
    if value[1] ~= nil or next(value) == nil then
      for i = 1, #value do items[i] = json(value[i]) end
      return '[' .. table.concat(items, ',') .. ']'
    end
    for key, item in pairs(value) do items[#items + 1] = json(key) .. ':' .. json(item) end
    table.sort(items)
    return '{' .. table.concat(items, ',') .. '}'
  elseif kind == 'boolean' then
    return tostring(value)
  elseif kind == 'nil' then
    return 'null'
  end
  return '"' .. tostring(value):gsub('[%c"\\]', escape) .. '"'
end

local function send(...)
  replies:write(json({ ... }), '\n')
end

local function receive()
  replies:flush()
  local text = requests:read(tonumber(requests:read('l')))
  return assert(load('return ' .. text, '=request', 't', { S = parse }))()
end

-- Programs

function commands.create(arguments)
  control = clingo.Control(arguments, function(code, text) send('message', code, text) end)
end

function commands.add(part, parameters, text)
  control:add(part, parameters, text)
end

function commands.load(path)
  control:load(path)
end

function commands.ground(parts, names)
  if #names == 0 then return control:ground(parts) end
  -- Giving clingo a context hides the functions of the program's own scripts, so forward to them.
  local context = setmetatable({}, {
    __index = function(_, name)
      if type(_G[name]) ~= 'function' then error('there is no function @' .. name, 0) end
      return function(_, ...) return _G[name](...) end
    end,
  })
  for _, name in ipairs(names) do
    context[name] = function(_, ...)
      send('call', name, { ... })
      local succeeded, result = table.unpack(receive())
      if not succeeded then error(result, 0) end
      return result
    end
  end
  control:ground(parts, context)
end

function commands.assignExternal(atom, value)
  if value == 'free' then value = nil end
  control:assign_external(atom, value)
end

function commands.releaseExternal(atom)
  control:release_external(atom)
end

-- Searching

-- The host cannot call into a running search, so a propagator polls the host's interrupt flag. A
-- propagator cannot be unregistered, so it is switched off for searches that need no interrupt.
local watching, watcher = false, nil

local function watch(wanted)
  watching = wanted
  if watcher or not wanted then return end
  local countdown = 0
  watcher = {
    init = function(_, init)
      local modes = clingo.PropagatorCheckMode
      init.check_mode = watching and modes.Fixpoint or modes.Off
    end,
    check = function()
      countdown = countdown - 1
      if countdown > 0 then return end
      countdown = 32
      if interrupt:read(1) == '1' then control:interrupt() end
    end,
  }
  control:register_propagator(watcher)
end

local backend_assumptions = {}

-- An atom that the program lacks is false, so it gets the literal of a new atom with no rule.
-- Given the symbol itself, clingo's Lua would drop all the assumptions.
local function literal_of(assumption)
  if type(assumption) == 'number' then return assumption end
  local found = control.symbolic_atoms:lookup(assumption[1])
  local atom = found and found.literal or 0
  if atom == 0 then
    local backend = control:backend()
    atom = backend:add_atom()
    backend:close()
  end
  return assumption[2] and atom or -atom
end

local function send_model(model, all_atoms)
  local text
  if all_atoms then
    local atoms = model:symbols({ atoms = true })
    for i = 1, #atoms do atoms[i] = tostring(atoms[i]) end
    text = table.concat(atoms, ' ')
  else
    text = tostring(model)
  end
  -- The symbols can be many megabytes, so they follow the JSON array unescaped.
  local header = string.format('["model",%d,"%s",[%s],%s]\t',
    model.number, model.type, table.concat(model.cost, ','), model.optimality_proven)
  replies:write(header, text, '\n')
  replies:flush()
end

function commands.solve(assumptions, options)
  local literals = {}
  for i, assumption in ipairs(assumptions) do literals[i] = literal_of(assumption) end
  table.move(backend_assumptions, 1, #backend_assumptions, #literals + 1, literals)
  backend_assumptions = {}
  watch(options.interruptible)
  local search = control:solve({ assumptions = literals, yield = true })
  local has_costs = false
  for model in search:iter() do
    has_costs = has_costs or #model.cost > 0
    send_model(model, options.allAtoms)
    if options.pausing then
      send('paused')
      if not receive() then
        search:cancel()
        break
      end
    end
  end
  local result = search:get()
  local outcome = {
    status = tostring(result),
    exhausted = result.exhausted,
    interrupted = result.interrupted,
    literals = literals,
    core = result.unsatisfiable and search:core() or {},
  }
  search:close()
  outcome.costs = has_costs and control.statistics.summary.costs or {}
  return outcome
end

-- Inspection

function commands.constant(name)
  return control:get_const(name)
end

function commands.statistics()
  return control.statistics
end

local function each_setting(group, prefix, visit)
  for _, key in ipairs(group.keys) do
    if type(group[key]) == 'userdata' then
      each_setting(group[key], prefix .. key .. '.', visit)
    else
      visit(prefix .. key, group, key)
    end
  end
end

function commands.configuration()
  local settings = {}
  each_setting(control.configuration, '', function(path, group, key)
    settings[#settings + 1] = { path, group[key] }
  end)
  return settings
end

function commands.configure(path, value)
  each_setting(control.configuration, '', function(found, group, key)
    if found == path then group[key] = value end
  end)
end

local function describe(atom)
  return { atom.symbol, atom.literal, atom.is_fact, atom.is_external }
end

function commands.symbolicAtom(symbol)
  local atom = control.symbolic_atoms:lookup(symbol)
  return atom and describe(atom)
end

function commands.symbolicAtoms(...)
  local base, atoms = control.symbolic_atoms, {}
  for atom in ... and base:by_signature(...) or base:iter() do atoms[#atoms + 1] = describe(atom) end
  return atoms
end

function commands.signatures()
  return control.symbolic_atoms.signatures
end

function commands.theoryAtoms()
  local atoms = {}
  for atom in control.theory_atoms do atoms[#atoms + 1] = { tostring(atom), atom.literal } end
  return atoms
end

function commands.observe(index, callbacks)
  local observer = {}
  for name, native_name in pairs(callbacks) do
    observer[native_name] = function(_, ...) send('observed', index, name, ...) end
  end
  control:register_observer(observer)
end

-- The backend

local backend, directives
local statements = {}

function statements.rule(head, body, choice)
  backend:add_rule({ head, body, choice })
end

function statements.weightRule(head, bound, body, choice)
  backend:add_weight_rule({ head, bound, body, choice })
end

function statements.minimize(priority, literals)
  backend:add_minimize({ priority, literals })
end

function statements.external(atom, value)
  backend:add_external(atom, clingo.ExternalType[value])
end

-- clingo's Lua has no backend call for the rest. Assumptions join those of the next search, and
-- directives go through the grounder.
function statements.assume(literals)
  table.move(literals, 1, #literals, #backend_assumptions + 1, backend_assumptions)
end

-- `template` has a `$` for each of the literals.
function statements.directive(template, literals)
  directives[#directives + 1] = { template, literals }
end

local function apply(batch)
  for _, statement in ipairs(batch) do statements[statement[1]](table.unpack(statement, 2)) end
end

local alias_count, part_count = 0, 0

-- The directives as program text, and the terms that its `@term(N)` stand for. Written out, a term
-- could be mistaken for a `#const`. An atom with no symbol gets an alias, which the host hides.
local function spell_directives(alias_name)
  local symbols, terms, lines = {}, {}, {}
  for atom in control.symbolic_atoms:iter() do symbols[atom.literal] = atom.symbol end
  symbols[0] = nil
  local function spell(literal)
    local atom = math.abs(literal)
    if not symbols[atom] then
      alias_count = alias_count + 1
      symbols[atom] = clingo.Function(alias_name, { alias_count })
      local alias = backend:add_atom(symbols[atom])
      if atom > 0 then backend:add_rule({ { alias }, { atom } }) end
    end
    local symbol, arguments = symbols[atom], {}
    for i, term in ipairs(symbol.arguments) do
      terms[#terms + 1] = term
      arguments[i] = '@term(' .. #terms .. ')'
    end
    local signs = (literal < 0 and 'not ' or '') .. (symbol.negative and '-' or '')
    return signs .. symbol.name .. '(' .. table.concat(arguments, ',') .. ')'
  end
  for i, directive in ipairs(directives) do
    local used = 0
    lines[i] = directive[1]:gsub('%$', function()
      used = used + 1
      return spell(directive[2][used])
    end)
  end
  return table.concat(lines, '\n'), terms
end

function commands.openBackend()
  backend, directives = control:backend(), {}
end

function commands.backendAtom(batch, symbol)
  apply(batch)
  return backend:add_atom(symbol)
end

function commands.closeBackend(batch, alias_name)
  apply(batch)
  if #directives == 0 then return backend:close() end
  local text, terms = spell_directives(alias_name)
  backend:close()
  part_count = part_count + 1
  local part = alias_name .. part_count
  control:add(part, {}, text)
  control:ground({ { part, {} } }, { term = function(_, index) return terms[index.number] end })
  return alias_count > 0
end

while true do
  local request = receive()
  local succeeded, result = pcall(commands[request[1]], table.unpack(request, 2))
  send(succeeded and 'done' or 'failed', result)
end
