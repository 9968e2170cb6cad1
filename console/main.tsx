import './styles/tokens.css';
import './styles/base.css';
import './styles/layout.css';
import './styles/controls.css';
import './styles/content.css';
import { QueryClientProvider } from '@tanstack/react-query';
import { StrictMode } from 'react';
import { createRoot } from 'react-dom/client';
import { queries } from './api/queries.ts';
import { App } from './app/app.tsx';
import { arrive } from './app/arrival.ts';
import { applyTheme } from './app/theme.ts';
import { dropSecondClicks } from './parts/second-click.ts';

applyTheme();
dropSecondClicks();

const root = document.getElementById('root');
void arrive().then((arrivalFault) => {
  if (!root) return;
  createRoot(root).render(
    <StrictMode>
      <QueryClientProvider client={queries}>
        <App arrivalFault={arrivalFault} />
      </QueryClientProvider>
    </StrictMode>,
  );
});
