import { useSession } from '../../api/session.ts';
import { Tabbed } from '../../parts/tabbed.tsx';
import { Decode } from './decode.tsx';
import { Play } from './play.tsx';
import './workbench.css';

export default function Screen() {
  const isDemo = useSession().data?.demo;
  const tabs = [
    { label: 'Read a message', View: Decode },
    ...(isDemo ? [{ label: 'Play a purchase', part: 'play', View: Play }] : []),
  ];
  return <Tabbed title="Workbench" summary="See what an ISO 8583 message says, byte by byte." tabs={tabs} />;
}
