// An SMTP server that needs the password in its argument. It prints its port, and then each mail as it was parsed.

import { simpleParser } from "mailparser";
import { SMTPServer } from "smtp-server";

const say = (value) => console.log(JSON.stringify(value));

const server = new SMTPServer({
  allowInsecureAuth: true,
  disabledCommands: ["STARTTLS"],
  disableReverseLookup: true,
  onAuth: ({ username, password }, _, done) =>
    password === process.argv[2] ? done(null, { user: username }) : done(new Error("Wrong password")),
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
