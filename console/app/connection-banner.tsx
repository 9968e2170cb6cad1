import { onlineManager } from '@tanstack/react-query';
import { WifiOff } from 'lucide-react';
import { useEffect } from 'react';
import { readSession } from '../api/session.ts';
import { useIsConnected } from '../api/use-connected.ts';

const probeEveryMs = 3_000;

/** While the host is out of reach all reads wait, and this alone asks. Any reply sets them going again. */
export function ConnectionBanner() {
  const isConnected = useIsConnected();
  useEffect(() => {
    if (isConnected) return undefined;
    const probe = () => document.hidden || onlineManager.isOnline() || readSession().catch(() => undefined);
    const timer = setInterval(probe, probeEveryMs);
    return () => clearInterval(timer);
  }, [isConnected]);
  if (isConnected) return null;
  return (
    <div className="connection" role="alert">
      <WifiOff />
      The host cannot be reached, so this may be out of date. Trying again…
    </div>
  );
}
