import { useRef, useState } from 'react';
import { announce } from '../parts/toasts.tsx';
import { type ApiError, asApiError } from './api-error.ts';
import { bodyOf, type Call } from './client.ts';
import { endSessionOn, queries } from './queries.ts';

/** Goes into a POST's `params`. */
export type Header = { 'Idempotency-Key': string };

export interface ActionOptions<Input, Value> {
  send(input: Input, header: Header): Call<Value>;
  /** What is announced once it has succeeded. */
  readonly done?: string | ((value: Value) => string);
  onDone?(value: Value): void;
}

const newKey = () => crypto.getRandomValues(new Uint32Array(4)).reduce((key, part) => key + part.toString(36), 'c');

/**
 * A change. One intent has one Idempotency-Key: after a lost reply the same input goes under the same key, and so acts
 * once. The reply is not cached, since it may hold a secret. Everything on the screen is read again afterwards.
 */
export function useAction<Input = void, Value = unknown>({ send, done, onDone }: ActionOptions<Input, Value>) {
  const [state, setState] = useState<{ isBusy: boolean; error?: ApiError }>({ isBusy: false });
  const unanswered = useRef(new Map<string, string>());
  const isRunning = useRef(false);

  /** Resolves to the error, if there is one. */
  async function run(input: Input): Promise<ApiError | undefined> {
    if (isRunning.current) return undefined;
    isRunning.current = true;
    setState({ isBusy: true });
    const intent = JSON.stringify(input ?? null);
    const key = unanswered.current.get(intent) ?? newKey();
    unanswered.current.set(intent, key);
    try {
      const call = send(input, { 'Idempotency-Key': key });
      const value = await bodyOf(call);
      unanswered.current.clear();
      setState({ isBusy: false });
      if ((await call).response.headers.has('idempotent-replayed'))
        announce('Your earlier try had worked, so nothing more was done');
      else if (done) announce(typeof done === 'string' ? done : done(value));
      onDone?.(value);
      void queries.invalidateQueries();
      return undefined;
    } catch (thrown) {
      const error = asApiError(thrown);
      if (!error.isPassing) unanswered.current.delete(intent);
      if (error.status === 409) void queries.invalidateQueries();
      setState({ isBusy: false, error });
      endSessionOn(error);
      return error;
    } finally {
      isRunning.current = false;
    }
  }

  const forget = () => unanswered.current.clear();
  return { ...state, run, forget, clearError: () => setState(({ isBusy }) => ({ isBusy })) };
}

export type Action<Input> = ReturnType<typeof useAction<Input>>;
