// clingo-wasm 0.5.0 traps whenever an error passes through clingo's C API, which all of Lua's do:
// its compiler turned each use of a thread-local variable inside a `catch` into `unreachable`.
// Two bytes mend that. A new version of the package needs this file checked, or deleted.

/** In `clingo_error_message`: the call of `what()`, and the `unreachable` after it. */
const BROKEN_CODE = Buffer.from('280200280208' + '110100' + '00', 'hex');
const BROKEN_AT = 0x5ffc;
const RETURN = 0x0f;
/**
 * The address of the flag that says that the thread-local variables are initialised. We may set it,
 * because their initial values are zeros, like fresh memory.
 */
const THREAD_LOCALS_READY = 217_473;

export function repairCode(code: Buffer): Buffer {
  const end = BROKEN_AT + BROKEN_CODE.length;
  if (!code.subarray(BROKEN_AT, end).equals(BROKEN_CODE)) {
    throw new Error('the installed clingo-wasm is not version 0.5.0');
  }
  code[end - 1] = RETURN;
  return code;
}

export function repairMemory(memory: Buffer): void {
  memory[THREAD_LOCALS_READY] = 1;
}
