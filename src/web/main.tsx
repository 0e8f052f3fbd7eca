import '@mantine/core/styles.layer.css';
import './theme.css';
import './ui/layout.css';
import './ui/status.css';
import './ui/table.css';
import './ui/chart.css';
import { MantineProvider } from '@mantine/core';
import { QueryClientProvider } from '@tanstack/react-query';
import { StrictMode } from 'react';
import { createRoot } from 'react-dom/client';
import { createBrowserRouter } from 'react-router';
import { RouterProvider } from 'react-router/dom';
import { queryClient } from './api/queries';
import { watchSignInLinks } from './api/token';
import { routes } from './routes';
import { theme } from './theme';

watchSignInLinks();

const root = document.getElementById('root');
if (!root) throw new Error('The page has no root element');

// The content security policy refuses injected styles, so the theme's variables are in theme.css.
createRoot(root).render(
  <StrictMode>
    <MantineProvider
      theme={theme}
      defaultColorScheme="auto"
      withCssVariables={false}
      withGlobalClasses={false}
    >
      <QueryClientProvider client={queryClient}>
        <RouterProvider router={createBrowserRouter(routes)} />
      </QueryClientProvider>
    </MantineProvider>
  </StrictMode>,
);
