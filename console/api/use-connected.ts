import { onlineManager } from '@tanstack/react-query';
import { useSyncExternalStore } from 'react';

const subscribe = (listener: () => void) => onlineManager.subscribe(listener);

/** False from a request that got no reply until the next that gets one. */
export const useIsConnected = () => useSyncExternalStore(subscribe, () => onlineManager.isOnline());
