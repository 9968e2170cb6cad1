import { Eye, EyeOff } from 'lucide-react';
import { useEffect, useState } from 'react';
import { api, type ReplyOf } from '../../api/client.ts';
import { ActionButton } from '../../parts/actions.tsx';
import { Button } from '../../parts/button.tsx';
import { type Card, expiryText } from './card.tsx';

const shownForMs = 30_000;

/** A revealed number lives in this state alone, and goes after half a minute or when the tab is left. */
export function CardFace({ card }: { card: Card }) {
  const { id, product, name, lastFour, expiry, status, replacedBy } = card;
  const [secret, setSecret] = useState<ReplyOf<'/v1/cards/{id}/reveal', 'post'>>();
  useEffect(() => {
    if (!secret) return undefined;
    const hide = () => setSecret(undefined);
    const timer = setTimeout(hide, shownForMs);
    document.addEventListener('visibilitychange', hide);
    return () => {
      clearTimeout(timer);
      document.removeEventListener('visibilitychange', hide);
    };
  }, [secret]);
  return (
    <section className="card-face" aria-label="The card" data-spends={status === 'active'}>
      <div>
        <span>{product}</span>
        {secret && (
          <Button icon={EyeOff} onClick={() => setSecret(undefined)}>
            Hide
          </Button>
        )}
        {!secret && !replacedBy && status !== 'closed' && (
          <ActionButton
            label="Reveal"
            access="reveal"
            icon={Eye}
            onDone={setSecret}
            send={(_input, header) => api.POST('/v1/cards/{id}/reveal', { params: { path: { id }, header } })}
          />
        )}
      </div>
      <p translate="no">{secret ? secret.pan.replace(/\d{4}(?=\d)/g, '$& ') : `•••• •••• •••• ${lastFour}`}</p>
      <div>
        <span>{name}</span>
        <span translate="no">
          {expiryText(expiry)}
          {secret?.cvv2 && ` · CVV2 ${secret.cvv2}`}
        </span>
      </div>
    </section>
  );
}
