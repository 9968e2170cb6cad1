import { CircleAlert, CircleCheck } from 'lucide-react';
import { useSyncExternalStore } from 'react';

let shown: { readonly text: string; readonly tone: 'good' | 'bad' } | undefined;
let timer: ReturnType<typeof setTimeout> | undefined;
const listeners = new Set<() => void>();

function show(toast: typeof shown) {
  shown = toast;
  for (const listener of listeners) listener();
}

/** Tells how an action ended, on the screen and to a screen reader. */
export function announce(text: string, tone: 'good' | 'bad' = 'good'): void {
  clearTimeout(timer);
  show({ text, tone });
  timer = setTimeout(() => show(undefined), tone === 'good' ? 4_000 : 10_000);
}

function subscribe(listener: () => void) {
  listeners.add(listener);
  return () => listeners.delete(listener);
}

export function Toasts() {
  const toast = useSyncExternalStore(subscribe, () => shown);
  return (
    <div className="toasts" role="status">
      {toast && (
        <p className="toast">
          {toast.tone === 'good' ? <CircleCheck /> : <CircleAlert />}
          {toast.text}
        </p>
      )}
    </div>
  );
}
