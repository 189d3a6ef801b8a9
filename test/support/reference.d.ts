// For the benchmark, which takes its right outputs from the same reference.

export function bytesOf(binary: string): Buffer;
export function binaryOf(bytes: Uint8Array): string;
export function reference(direction: 'encode' | 'decode', text: string, options?: object): string;
