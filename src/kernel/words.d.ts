// AssemblyScript's names for a 32-bit word, as the contracts in assembly/ use them.

type i32 = number;
type usize = number;
