// AssemblyScript's names for a 32-bit word, as assembly/contract.ts uses them.

type i32 = number;
type usize = number;
