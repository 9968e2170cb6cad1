export { type ApiClient, type ClientOptions, createClient } from '../api/client.ts';
export type { Paths, Problem } from '../api/paths.ts';
