// A client as a game's tools would have it: every path, body and reply is typed by openapi.yaml.
import type { paths } from "goapd-api";
import createClient from "openapi-fetch";

export async function planSupper(baseUrl: string): Promise<string[]> {
  const client = createClient<paths>({ baseUrl });
  const { data, error } = await client.POST("/v1/plans", {
    body: {
      document: "village",
      goal: "stay_fed",
      world_state: { hunger: 1, gold: 5 },
      options: { mode: "optimal", timeout_ms: 10000 },
    },
  });
  if (error) {
    throw new Error(`${error.code}: ${error.detail}`);
  }
  return data.steps.map((step) => `${step.flow} for ${step.cost}`);
}

// Never called: it shows that the types refuse what the server would.
export function misspell(client: ReturnType<typeof createClient<paths>>): void {
  // @ts-expect-error A plan needs a document.
  client.POST("/v1/plans", { body: { goal: "stay_fed" } });
  // @ts-expect-error There is no such mode.
  client.POST("/v1/plans", { body: { document: "village", options: { mode: "best" } } });
}
