// Drives the built playground as a user would. Its parts share one build and one browser.
import "./playground/compiling.mjs";
import "./playground/sheet.mjs";
import "./playground/preview.mjs";
import "./playground/outputs.mjs";
import "./playground/keyboard.mjs";
import "./playground/keeping.mjs";
