import { type ReactNode, useId, useLayoutEffect, useRef } from 'react';

/** Open for as long as it is rendered. The browser keeps the focus in it, closes it on Escape and gives the focus back. */
export function Dialog({ title, onClose, children }: { title: string; onClose(): void; children: ReactNode }) {
  const [id, ref] = [useId(), useRef<HTMLDialogElement>(null)];
  useLayoutEffect(() => {
    const dialog = ref.current;
    dialog?.showModal();
    return () => dialog?.close();
  }, [ref]);
  return (
    <dialog ref={ref} aria-labelledby={id} onClose={({ currentTarget }) => currentTarget.open || onClose()}>
      <h2 id={id}>{title}</h2>
      {children}
    </dialog>
  );
}
