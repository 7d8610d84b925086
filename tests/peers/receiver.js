// Takes webhooks, and checks each with the reference library against the secret in the file that is named.
// It prints its port, and then each request. The last part of a path says how to answer.

import { readFileSync } from "node:fs";
import { createServer } from "node:http";
import { text } from "node:stream/consumers";
import { Webhook } from "standardwebhooks";

const [secretFile, port] = process.argv.slice(2);
const say = (value) => console.log(JSON.stringify(value));
let hasHung = false;

function isSigned(body, headers) {
  try {
    return Boolean(new Webhook(readFileSync(secretFile, "utf8").trim()).verify(body, headers));
  } catch {
    return false;
  }
}

const server = createServer(async (request, response) => {
  const body = await text(request);
  const manner = request.url.split("/").pop();
  say({ manner, id: request.headers["webhook-id"], signed: isSigned(body, request.headers), body: JSON.parse(body || "null") });
  if (manner === "hang" || (manner === "hang-once" && !hasHung)) hasHung = true;
  else if (manner === "redirect") response.writeHead(307, { location: "/elsewhere" }).end();
  else response.writeHead(204).end();
});
server.listen(Number(port), "127.0.0.1", () => say(server.address().port));
