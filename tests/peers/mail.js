// An SMTP server that needs the password in its argument. It prints its port, and then each mail as it was parsed.
// Given a file with a key and a certificate, it takes mail only over TLS: from the start for smtps, or else after STARTTLS.

import { readFileSync } from "node:fs";
import { simpleParser } from "mailparser";
import { SMTPServer } from "smtp-server";

const [wanted, pemFile, scheme] = process.argv.slice(2);
const pem = pemFile && readFileSync(pemFile);
const say = (value) => console.log(JSON.stringify(value));

const server = new SMTPServer({
  ...(pem ? { key: pem, cert: pem, secure: scheme === "smtps" } : { allowInsecureAuth: true, disabledCommands: ["STARTTLS"] }),
  disableReverseLookup: true,
  onAuth: ({ username, password }, _, done) =>
    password === wanted ? done(null, { user: username }) : done(new Error("Wrong password")),
  onRcptTo: ({ address }, _, done) =>
    done(address.startsWith("nobody@") ? Object.assign(new Error("No such mailbox"), { responseCode: 550 }) : null),
  async onData(stream, { envelope }, done) {
    const { subject, text, html, messageId, headers } = await simpleParser(stream);
    say({ to: envelope.rcptTo.map((it) => it.address), subject, text, html, id: messageId, headers: [...headers.keys()] });
    done();
  },
});
server.on("error", () => {});
server.listen(0, "127.0.0.1", () => say(server.server.address().port));
