import { useSyncExternalStore } from 'react';

const storedAs = 'authline-theme';
const prefersDark = matchMedia('(prefers-color-scheme: dark)');
const listeners = new Set<() => void>();

function chosen(): string | null {
  try {
    return localStorage.getItem(storedAs);
  } catch {
    return null;
  }
}

const systemTheme = () => (prefersDark.matches ? 'dark' : 'light');

export function applyTheme(theme = chosen() ?? systemTheme()): void {
  document.documentElement.dataset.theme = theme;
  for (const listener of listeners) listener();
}
prefersDark.addEventListener('change', () => applyTheme());

const isDark = () => document.documentElement.dataset.theme === 'dark';

/** Choosing the system's own theme goes back to following the system. */
export function toggleTheme(): void {
  const theme = isDark() ? 'light' : 'dark';
  applyTheme(theme);
  try {
    if (theme === systemTheme()) localStorage.removeItem(storedAs);
    else localStorage.setItem(storedAs, theme);
  } catch {
    // With storage turned off, the choice lasts until the page is loaded again.
  }
}

function subscribe(listener: () => void) {
  listeners.add(listener);
  return () => listeners.delete(listener);
}

export const useIsDark = () => useSyncExternalStore(subscribe, isDark);
