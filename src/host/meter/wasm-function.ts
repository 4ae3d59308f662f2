// Wraps a JavaScript function so that it can go into a WebAssembly table.

const TYPE_CODES: Record<string, number> = { i: 0x7f, j: 0x7e, f: 0x7d, d: 0x7c };
const modules = new Map<string, WebAssembly.Module>();

/** `signature` is the result, then the parameters: i for i32, j i64, f f32, d f64, v no result. */
export function wasmFunction(signature: string, fn: (...args: never[]) => unknown): CallableFunction {
  let module = modules.get(signature);
  if (!module) {
    const codes = (letters: string): number[] => [...letters].flatMap((letter) => TYPE_CODES[letter] ?? []);
    const [results, params] = [codes(signature.slice(0, 1)), codes(signature.slice(1))];
    const type = [1, 0x60, params.length, ...params, results.length, ...results];
    const header = [0, 0x61, 0x73, 0x6d, 1, 0, 0, 0];
    const importAndExportF = [2, 7, 1, 1, 0x65, 1, 0x66, 0, 0, 7, 5, 1, 1, 0x66, 0, 0];
    module = new WebAssembly.Module(Uint8Array.from([...header, 1, type.length, ...type, ...importAndExportF]));
    modules.set(signature, module);
  }
  return new WebAssembly.Instance(module, { e: { f: fn } }).exports.f as CallableFunction;
}
