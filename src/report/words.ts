import { english } from "./words-en.js";
import { chinese } from "./words-zh.js";

/** `zh` is Simplified Chinese. */
export type Language = "en" | "zh";
export type Words = typeof english;

export const WORDS: Record<Language, Words> = { en: english, zh: chinese };
