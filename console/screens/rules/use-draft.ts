import { getNodeValue } from 'jsonc-parser';
import { useEffect, useState } from 'react';
import { api, bodyOf } from '../../api/client.ts';
import { queries } from '../../api/queries.ts';
import { useLoad } from '../../api/use-read.ts';
import type { Owner, RuleSet } from './owner.ts';
import { type Fault, faultsIn, parsed } from './rule-text.ts';

const typingPauseMs = 350;

async function check(owner: Owner['kind'], text: string): Promise<{ ruleSet?: RuleSet; faults: Fault[] }> {
  const { tree, faults } = parsed(text);
  if (!tree || faults.length > 0) return { faults };
  const call = api.POST('/v1/rules/check', { params: { query: { owner } }, body: getNodeValue(tree) });
  const { error } = await call;
  if (error?.status === 400 || error?.status === 413) return { faults: faultsIn(tree, error.detail, error.path) };
  return { ruleSet: await bodyOf(call), faults: [] };
}

// Edits are kept among the queries, so that they outlast a visit to another screen and end with the session.
queries.setQueryDefaults(['rule-edits'], { gcTime: Infinity });

/** The text in the editor, which starts as `stored`. `ruleSet` is there once the host has accepted that very text. */
export function useDraft(owner: Owner, stored: string) {
  const key = ['rule-edits', owner];
  const [edited, setEdited] = useState(() => queries.getQueryData<string | null>(key) ?? null);
  const text = edited ?? stored;
  const isEdited = text !== stored;
  const [settled, setSettled] = useState(text);
  const checking = useLoad(['rule-check', owner.kind, settled], () => check(owner.kind, settled), {
    staleTime: Infinity,
  });

  useEffect(() => {
    const timer = setTimeout(() => setSettled(text), typingPauseMs);
    return () => clearTimeout(timer);
  }, [text]);

  useEffect(() => {
    if (!isEdited) return;
    const askFirst = (event: Event) => event.preventDefault();
    addEventListener('beforeunload', askFirst);
    return () => removeEventListener('beforeunload', askFirst);
  }, [isEdited]);

  // Once an edit has been stored, the editor follows what is stored again.
  useEffect(() => {
    if (edited === stored) edit(null);
  });

  /** With null, the editor goes back to what is stored. */
  function edit(next: string | null) {
    setEdited(next);
    queries.setQueryData(key, next);
  }
  const { ruleSet, faults = [] } = (settled === text && checking.data) || {};
  return { text, edit, isEdited, ruleSet, faults, checking };
}

export type Draft = ReturnType<typeof useDraft>;
