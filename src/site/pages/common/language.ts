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
export const NUMBER_LOCALE = new Intl.NumberFormat(navigator.languages).resolvedOptions().locale

export function formatNumber(number: number, maximumFractionDigits = 20): string {
  return number.toLocaleString(NUMBER_LOCALE, { maximumFractionDigits, numberingSystem: 'latn' })
}
