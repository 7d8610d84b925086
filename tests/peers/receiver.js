// Takes webhooks, and checks each with the reference library against the secret in the file that is named.
// It prints its port, and then each request. The last part of a path says how to answer.
// Given a file with a key and a certificate, it speaks HTTPS.

import { readFileSync } from "node:fs";
import http from "node:http";
import https from "node:https";
import { text } from "node:stream/consumers";
import { Webhook } from "standardwebhooks";

const [secretFile, port, pemFile] = process.argv.slice(2);
const pem = pemFile && readFileSync(pemFile);
const say = (value) => console.log(JSON.stringify(value));
let hasHung = false;

function isSigned(body, headers) {
  try {
    return Boolean(new Webhook(readFileSync(secretFile, "utf8").trim()).verify(body, headers));
  } catch {
    return false;
  }
}

const server = pem ? https.createServer({ key: pem, cert: pem }) : http.createServer();
server.on("request", async (request, response) => {
  const body = await text(request);
  const manner = request.url.split("/").pop();
  say({ manner, id: request.headers["webhook-id"], signed: isSigned(body, request.headers), body: JSON.parse(body || "null") });
  if (manner === "hang" || (manner === "hang-once" && !hasHung)) hasHung = true;
  else if (manner === "redirect") response.writeHead(307, { location: "/elsewhere" }).end();
  else response.writeHead(204).end();
});
server.listen(Number(port), "127.0.0.1", () => say(server.address().port));
