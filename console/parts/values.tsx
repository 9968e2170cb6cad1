import { Copy } from 'lucide-react';
import type { ReactNode } from 'react';
import { useIsConnected } from '../api/use-connected.ts';
import { currencyOf, majorText } from '../format/money.ts';
import { timeText } from '../format/time.ts';
import { IconButton } from './button.tsx';
import { announce } from './toasts.tsx';

export type Tone = 'neutral' | 'info' | 'good' | 'warn' | 'bad';

export const Badge = ({ tone = 'neutral', children }: { tone?: Tone; children: ReactNode }) => (
  <span className={`badge ${tone}`}>{children}</span>
);

/** The API's money can be spread into it. */
export const Money = ({ minor, currency }: { minor: string | bigint; currency: string }) => (
  <span className="money">
    {majorText(minor, currency)} <span>{currencyOf(currency).letters}</span>
  </span>
);

export const Time = ({ at }: { at: string }) => (
  <time dateTime={at} title={at}>
    {timeText(at)}
  </time>
);

async function copy(text: string) {
  try {
    await navigator.clipboard.writeText(text);
    announce('Copied');
  } catch {
    announce('The browser would not copy it. Select it and copy it yourself.', 'bad');
  }
}

/** An id or a secret, with a button that copies it. */
export const Copyable = ({ text, label, children }: { text: string; label: string; children?: ReactNode }) => (
  <span className="copyable">
    <code>{children ?? text}</code>
    <IconButton icon={Copy} label={`Copy the ${label}`} onClick={() => copy(text)} />
  </span>
);

/** A share from 0 to 1, as a bar. */
export const Meter = ({ share, label, tone = 'info' }: { share: number; label: string; tone?: Tone }) => (
  <span className={`meter ${tone}`} role="img" aria-label={label}>
    <span style={{ width: `${Math.max(0, Math.min(1, share)) * 100}%` }} />
  </span>
);

export function Live() {
  const isConnected = useIsConnected();
  return <span className={`live ${isConnected ? 'good' : 'warn'}`}>{isConnected ? 'Live' : 'Paused'}</span>;
}
