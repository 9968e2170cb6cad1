// exports/tsconfig.json reads this in place of paths.ts. That file leads the compiler to the whole host, which may use
// built-ins that Node 20 lacks, though a client loads none of it.

export type Paths = Record<never, never>;
export type Problem = unknown;
