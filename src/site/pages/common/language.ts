// The language of what all pages share. It is English, unless a page provides another.
import { createContext } from 'preact'
import { useContext } from 'preact/hooks'
import { common } from '../languages/en.js'

export interface Language {
  /** For the document's `lang`. */
  tag: string
  common: typeof common
}

export const LanguageContext = createContext<Language>({ tag: 'en', common })

export const useCommonTexts = (): typeof common => useContext(LanguageContext).common

/** The reader's own way to write numbers, whatever the language of the page. */
export const NUMBER_LOCALE = new Intl.NumberFormat().resolvedOptions().locale

export function formatNumber(number: number, maximumFractionDigits = 20): string {
  return number.toLocaleString(NUMBER_LOCALE, { maximumFractionDigits, numberingSystem: 'latn' })
}

const TAGS = ['en', 'de', 'fr'] as const
export type Tag = (typeof TAGS)[number]

/** The poll's language if the pages speak it, and otherwise the first of the browser's that they do. */
export function chooseLanguage(ofPoll = ''): Tag {
  const wanted = [ofPoll, ...navigator.languages].map((tag) => tag.toLowerCase().split('-')[0])
  return wanted.find((tag): tag is Tag => TAGS.includes(tag as Tag)) ?? 'en'
}
