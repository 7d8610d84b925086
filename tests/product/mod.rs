//! The product as a newcomer meets it: the menu, the first run, the main pages and the manual.

mod first_run;
mod formats;
mod main_pages;
mod manual;
mod navigation;
mod tutorial;
