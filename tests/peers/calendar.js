// Prints the events of the iCalendar text that it is given, as Thunderbird's parser reads them.

import { text } from "node:stream/consumers";
import ICAL from "ical.js";

const calendar = new ICAL.Component(ICAL.parse(await text(process.stdin)));
const events = calendar.getAllSubcomponents("vevent").map((it) => new ICAL.Event(it));
console.log(JSON.stringify(events.map(({ uid, summary, startDate }) => ({ uid, summary, date: String(startDate) }))));
