// An OpenID provider. It prints its port, and signs in whoever the file that is named describes at that moment.

import { generateKeyPairSync } from "node:crypto";
import { readFileSync } from "node:fs";
import { createServer } from "node:http";
import Provider from "oidc-provider";

const [claimsFile, callback, secret] = process.argv.slice(2);
const claims = () => JSON.parse(readFileSync(claimsFile, "utf8"));
const key = generateKeyPairSync("rsa", { modulusLength: 2048 }).privateKey.export({ format: "jwk" });
console.info = console.warn = () => {};

const server = createServer().listen(0, "127.0.0.1", () => {
  const { port } = server.address();
  const provider = new Provider(`http://127.0.0.1:${port}`, {
    clients: [{ client_id: "onwing", client_secret: secret, redirect_uris: [callback] }],
    claims: { profile: ["preferred_username", "groups"], email: ["email", "email_verified"] },
    cookies: { keys: ["only for tests"] },
    features: { devInteractions: { enabled: false } },
    findAccount: (_, accountId) => ({ accountId, claims }),
    jwks: { keys: [key] },
    pkce: { required: () => true },
  });
  const usual = provider.callback();
  server.on("request", async (request, response) => {
    if (!request.url.startsWith("/interaction/")) return usual(request, response);
    const accountId = claims().sub;
    const grant = new provider.Grant({ accountId, clientId: "onwing" });
    grant.addOIDCScope("openid profile email");
    const result = { login: { accountId }, consent: { grantId: await grant.save() } };
    await provider.interactionFinished(request, response, accountId ? result : { error: "access_denied" });
  });
  console.log(port);
});
