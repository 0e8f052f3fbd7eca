/** One hot server and three empty ones. A budget of 3 levels it, with one move to each. */
export function lopsidedFleet() {
  return {
    servers: ['hot', 'a', 'b', 'c'].map((name) => ({ name, capacity: 100 })),
    sites: [1, 2, 3, 4].map((n) => ({
      name: `site-${n}.example`,
      server: 'hot',
      load: 20,
      cost: 1,
    })),
  };
}
