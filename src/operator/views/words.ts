import { type Language, WORDS, type Words } from "../../report/words.js";
import { english } from "./words-en.js";
import { chinese } from "./words-zh.js";

/** The words of one language: those that the page shares with the reports, and its own. */
export interface Voice {
  language: Language;
  words: Words;
  page: typeof english;
}

const PAGE_WORDS: Record<Language, Voice["page"]> = { en: english, zh: chinese };

export function isLanguage(text: string | undefined): text is Language {
  return text !== undefined && Object.hasOwn(PAGE_WORDS, text);
}

export function voiceOf(language: Language): Voice {
  return { language, words: WORDS[language], page: PAGE_WORDS[language] };
}
