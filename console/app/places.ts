import { useLocation } from 'wouter';

const under = (root: string) => (id: string) => `${root}/${encodeURIComponent(id)}`;

export const transactionPath = under('/transactions');
export const cardPath = under('/cards');
export const accountPath = under('/accounts');

/** The parts of the URL's path. The router's own parameters are only half decoded, and an id may hold any character. */
export function usePathParts(): string[] {
  useLocation();
  return location.pathname.split('/').filter(Boolean).map(decodeURIComponent);
}
