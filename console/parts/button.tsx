import { LoaderCircle, type LucideIcon } from 'lucide-react';
import type { ComponentProps } from 'react';

export interface Looks {
  readonly look?: 'primary' | 'danger' | 'quiet';
  readonly icon?: LucideIcon;
}

interface Props extends ComponentProps<'button'>, Looks {
  /** Give it, true or false, to any button that changes something. A double click on it then counts once. */
  readonly isBusy?: boolean;
}

export function Button({ look, icon: Icon, isBusy, children, ...props }: Props) {
  return (
    <button
      type="button"
      className={`button ${look ?? ''}`}
      data-acts={isBusy === undefined ? undefined : ''}
      aria-busy={isBusy || undefined}
      {...props}
    >
      {isBusy ? <LoaderCircle className="spin" /> : Icon && <Icon />}
      {children}
    </button>
  );
}

export const IconButton = ({ label, ...props }: Props & { icon: LucideIcon; label: string }) => (
  <Button className="button quiet icon" aria-label={label} title={label} {...props} />
);
