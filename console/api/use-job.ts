import { type QueryKey, useQuery } from '@tanstack/react-query';
import { bodyOf, type Call } from './client.ts';

const [firstPaceMs, laterPaceMs, quickReads] = [1_000, 5_000, 10];
const atWork = ['running', 'matching', 'posting'];

/** Reads work that goes on in the host until it has ended. Most of it is short, so the first reads come quickly. */
export const useJob = <Job extends { status: string }>(key: QueryKey, call: () => Call<Job>) =>
  useQuery({
    queryKey: key,
    queryFn: () => bodyOf(call()),
    refetchInterval: ({ state }) =>
      atWork.includes(state.data?.status ?? '') && (state.dataUpdateCount < quickReads ? firstPaceMs : laterPaceMs),
  });
