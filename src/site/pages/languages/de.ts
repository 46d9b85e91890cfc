// The public pages in German, translated by a model.
import type * as en from './en.js'

const list = (items: string[]) => new Intl.ListFormat('de').format(items)
const answers = (count: number) => `${count} ${count === 1 ? 'Antwort' : 'Antworten'}`

export const common: typeof en.common = {
  brand: 'Vertrauliche Umfrage',
  plainHttp:
    'Diese Verbindung ist nicht sicher. Andere im Netzwerk könnten diese Seite verändern und so Ihre Eingaben mitlesen. Bitten Sie um einen Link, der mit https beginnt.',
  demo: 'Dies ist ein Probelauf, bei dem nichts geheim bleibt. Geben Sie keine echten Daten ein.',
  checking: 'Die Stimmen werden geprüft …',
  checkingSome: (done, total) => `Die Stimmen werden geprüft: ${done} von ${total} …`,
  yes: 'Ja',
  no: 'Nein',
  skip: 'Diese Frage überspringen',
  optional: 'Freiwillig.',
  range: (min, max) => `Von ${min} bis ${max}.`,
  rangeInSteps: (min, max, step) => `Von ${min} bis ${max}, in Schritten von ${step}.`,
  chooseAny: 'Wählen Sie alles, was zutrifft.',
  chooseExactly: (count) => `Wählen Sie genau ${count}.`,
  chooseAtLeast: (min) => `Wählen Sie mindestens ${min}.`,
  chooseUpTo: (max) => `Wählen Sie höchstens ${max}.`,
  chooseBetween: (min, max) => `Wählen Sie ${min} bis ${max}.`,
  loading: 'Wird geladen …',
  tryAgain: 'Noch einmal versuchen',
  unavailable: {
    offline: [
      'Die Umfrage ist nicht erreichbar',
      'Prüfen Sie Ihre Internetverbindung, oder versuchen Sie es in ein paar Minuten noch einmal.',
    ],
    notFound: [
      'Unter dieser Adresse gibt es keine Umfrage',
      'Prüfen Sie, ob der Link vollständig ist. Wenn ja, fragen Sie die Umfrageleitung: Vielleicht wurde die Umfrage gelöscht.',
    ],
    notOpen: [
      'Diese Umfrage hat noch nicht begonnen',
      'Bewahren Sie Ihren Link auf, und kommen Sie wieder, wenn die Umfrageleitung den Start bekannt gibt.',
    ],
    damaged: [
      'Diese Umfrage kann nicht angezeigt werden',
      'Ihre Dateien auf dieser Website sind beschädigt oder wurden verändert. Bitte sagen Sie der Umfrageleitung Bescheid.',
    ],
  },
  closes: (day) => `Letzter Tag zum Antworten: ${day}.`,
  trustees: (names) => `Wer einen der Schlüssel verwahrt, heißt Vertrauensperson. Das sind ${list(names)}.`,
  pollNumber: 'Prüfnummer der Umfrage',
  pollNumberWhy:
    'Vergleichen Sie sie mit dem Aushang der Umfrageleitung. Stimmen beide überein, hat niemand die Fragen oder die Schlüssel der Vertrauenspersonen ausgetauscht. Wenn nicht, sagen Sie einer Vertrauensperson Bescheid.',
}

export const form: typeof en.form = {
  promise: (minimum, threshold) =>
    `Ihre Antworten werden auf diesem Gerät verschlüsselt, und veröffentlicht werden nur Summen von mindestens ${minimum} Personen. Ihre eigenen Antworten bleiben geheim, solange nicht ${threshold} der Personen, die die Schlüssel verwahren, diese gemeinsam missbrauchen oder jemand diese Seite manipuliert.`,
  privacy: 'Wer kann meine Antworten lesen?',
  limits: 'Was können andere trotzdem erfahren?',
  limitUse:
    'Die Umfrageleitung kann sehen, welche Einladungen benutzt wurden. Wurde Ihre persönlich an Sie geschickt, zeigt das, ob Sie teilgenommen haben.',
  limitTotals:
    'Auch Summen können etwas über Sie verraten. Sie können zeigen, dass nur eine Person eine Option gewählt hat. Und wer sich mit anderen abspricht, kann deren Antworten und die eigenen von einer Summe abziehen.',
  limitKnown:
    'Wer die Zahlen schon kennt, wie ein Arbeitgeber die Gehälter, kann aus den Durchschnitten womöglich errechnen, wer geantwortet oder wer welche Option gewählt hat.',
  group: (name) => `Ihre Einladung gilt für die Gruppe „${name}“.`,
  review: 'Antworten durchsehen',
  nothingSent: 'Noch wird nichts gesendet.',
  toCorrect: (count) => `Bitte korrigieren Sie ${answers(count)}. Es wurde noch nichts gesendet.`,
  missing: 'Bitte beantworten Sie diese Frage.',
  notANumber: 'Schreiben Sie nur eine Zahl in Ziffern, ohne Einheit oder Währung.',
  outOfRange: (min, max) => `Die Zahl muss zwischen ${min} und ${max} liegen.`,
  offStep: (step) => `Bei dieser Frage sind nur Zahlen in Schritten von ${step} möglich.`,
  ambiguous: 'Diese Zahl lässt sich auf zwei Arten lesen. Welche meinen Sie?',
  use: (number) => `${number} übernehmen`,
  reviewTitle: 'Sind das Ihre Antworten?',
  skipped: 'Übersprungen',
  noneChosen: 'Nichts davon',
  once: 'Sie können nur einmal teilnehmen. Nach dem Senden lässt sich nichts mehr ändern.',
  send: 'Antworten senden',
  change: 'Antworten ändern',
  sendingTitle: 'Ihre Stimme wird gesendet',
  encrypting: 'Ihre Antworten werden verschlüsselt …',
  sending: 'Wird gesendet …',
  busy: 'Gerade antworten sehr viele. Lassen Sie diese Seite offen: Sie versucht es gleich noch einmal.',
  offline:
    'Die Website hat Ihre Stimme noch nicht bestätigt. Lassen Sie diese Seite offen: Sie versucht es weiter. Ihre Stimme kann nicht doppelt zählen.',
  tryNow: 'Jetzt versuchen',
  thanks: 'Vielen Dank. Ihre Stimme ist gespeichert.',
  receipt: 'Ihr Beleg',
  receiptWhy:
    'Bewahren Sie ihn auf. Er verrät Ihre Antworten nicht. Nach dem Ende der Umfrage können Sie damit prüfen, ob Ihre Stimme gezählt wurde.',
  usedReceipt: 'Der Beleg dieser Stimme',
  saveReceipt: 'Beleg speichern',
  findReceipt: 'In der Auszählung suchen',
  answerAgain: 'Noch einmal antworten',
  seeResults: 'Zu den Ergebnissen',
  typeInvitation: 'Oder tippen Sie hier die Buchstaben und Ziffern Ihrer Einladung ein',
  goOn: 'Weiter',
  stops: {
    noCode: [
      'Zum Antworten brauchen Sie Ihre Einladung',
      'Öffnen Sie den ganzen Link aus Ihrer Einladung, oder scannen Sie deren QR-Code. Wenn Sie keine haben, fragen Sie die Umfrageleitung.',
    ],
    damaged: [
      'Diese Einladung ist beschädigt',
      'Ein Teil fehlt oder ist vertippt. Kopieren Sie den ganzen Link aus Ihrer Einladung, oder scannen Sie deren QR-Code. Hilft das nicht, fragen Sie die Umfrageleitung.',
    ],
    wrongPoll: [
      'Das ist nicht die Umfrage, zu der Sie eingeladen wurden',
      'Entweder ist die Einladung vertippt, oder die Umfrage auf dieser Website wurde ausgetauscht. Prüfen Sie sie Zeichen für Zeichen. Stimmt sie, sagen Sie der Umfrageleitung und einer der Vertrauenspersonen auf dem Aushang Bescheid.',
    ],
    used: [
      'Diese Einladung wurde schon benutzt',
      'Wenn Sie das waren, ist nichts weiter zu tun. Wenn nicht, sagen Sie der Umfrageleitung und einer Vertrauensperson Bescheid: Nur die erste Stimme zählt.',
    ],
    closed: [
      'Diese Umfrage ist beendet',
      'Sie nimmt keine Stimmen mehr an, und mit dieser Einladung wurde keine gezählt.',
    ],
    tooLate: ['Die Umfrage endete, bevor Ihre Stimme ankam', 'Sie wird leider nicht gezählt.'],
    lost: [
      'Diese Website hat Ihre Stimme nicht mehr',
      'Sie hat Ihnen den Beleg unten gegeben, meldet Ihre Einladung jetzt aber als unbenutzt. Speichern Sie den Beleg, und sagen Sie sofort einer Vertrauensperson Bescheid.',
    ],
    refused: [
      'Ihre Stimme wurde nicht gespeichert',
      'Etwas ist schiefgegangen, und es liegt nicht an Ihnen. Versuchen Sie es noch einmal. Passiert es wieder, sagen Sie der Umfrageleitung Bescheid.',
    ],
  },
}

export const results: typeof en.results = {
  label: 'Ergebnisse',
  open: 'Die Umfrage läuft. Vor ihrem Ende gibt es keine Ergebnisse, auch nicht für die Umfrageleitung.',
  approving:
    'Die Umfrage ist beendet. Die Vertrauenspersonen prüfen jetzt die Stimmen und geben die Auszählung frei. Wenn Sie teilgenommen haben, suchen Sie am besten jetzt nach Ihrem Beleg.',
  decrypting:
    'Die Vertrauenspersonen haben die Auszählung freigegeben und entschlüsseln die Summen. Die Ergebnisse erscheinen dann hier.',
  done: (counted, invited) =>
    `${counted} von ${invited} Eingeladenen haben teilgenommen. Entschlüsselt wurden nur Summen.`,
  unreadable:
    'Die Ergebnisse dieser Website lassen sich nicht anzeigen. Die Prüfung weiter unten berechnet sie aus den Stimmen.',
  turnout: 'Beteiligung',
  everyone: 'Alle',
  outOf: (part, whole) => `${part} von ${whole}`,
  showFor: 'Ergebnisse anzeigen für',
  answers,
  skippedBy: (count) => `${count}-mal übersprungen`,
  severalAllowed: 'Mehrfachauswahl möglich',
  average: 'Durchschnitt',
  deviation: 'Typischer Abstand vom Durchschnitt (Standardabweichung)',
  gap: 'Lücke',
  gapIs: (lower, higher, amount) =>
    `Der Durchschnitt bei „${lower}“ liegt um ${amount} niedriger als bei „${higher}“.`,
  noGap: (one, other) => `Der Durchschnitt ist bei „${one}“ und „${other}“ etwa gleich.`,
  averageBy: (question) => `Durchschnitt nach der Antwort auf „${question}“`,
  averageByGroup: 'Durchschnitt nach Gruppe',
  withheld: 'zurückgehalten',
  onlyForEveryone: (question) => `Die Aufschlüsselung nach „${question}“ gibt es nur für alle zusammen.`,
  groupsEmpty: (groups) => `In ${list(groups)} hat niemand teilgenommen.`,
  groupsMerged: (groups, minimum) =>
    `${list(groups)} sind zusammengefasst, denn eine Gruppe mit weniger als ${minimum} Stimmen wird nie allein gezeigt.`,
  tooFewAnswers: (answered, minimum) =>
    `Der Durchschnitt wird zurückgehalten: Nötig sind ${minimum} Antworten, und diese Frage hat ${answered}.`,
  protectsOthers: (minimum) =>
    `Der Durchschnitt wird zurückgehalten: Mit ihm ließe sich eine Summe von weniger als ${minimum} Personen aus anderen Gruppen errechnen.`,
  optionsMerged: (options, minimum) =>
    `${list(options.map((option) => `„${option}“`))} sind zusammengefasst, damit niemand eine Summe von weniger als ${minimum} Personen errechnen kann.`,
  noBreakdown: (question, minimum) =>
    `Es gibt keine Aufschlüsselung nach „${question}“: Sie würde eine Summe von weniger als ${minimum} Personen verraten, oder alle haben dasselbe gewählt.`,
  saveCsv: 'Als Tabelle herunterladen (CSV)',

  findTitle: 'Wurde meine Stimme gezählt?',
  findLabel: 'Geben Sie den Beleg ein, den Sie nach dem Antworten erhalten haben',
  find: 'Meinen Beleg suchen',
  notAReceipt: 'Das ist kein vollständiger Beleg. Er hat 64 Zeichen: Ziffern und die Buchstaben a bis f.',
  stored:
    'Laut dieser Website ist Ihre Stimme gespeichert. Kommen Sie nach dem Ende der Umfrage wieder: Dann kann Ihr Browser das selbst prüfen.',
  notStored:
    'Die Website hat keine Stimme mit diesem Beleg. Prüfen Sie Ihre Eingabe. Stimmt sie, sagen Sie einer Vertrauensperson Bescheid.',
  counted: (count) =>
    `Ihre Stimme wurde gezählt. Ihr Browser hat alle ${count} Stimmen geprüft und Ihre darunter gefunden.`,
  notCounted:
    'Ihre Stimme ist nicht in der Auszählung. Prüfen Sie, ob Sie den Beleg richtig eingegeben haben. Wenn ja, sagen Sie sofort einer Vertrauensperson Bescheid.',
  approvedBy: (names) => `Diese Auszählung wurde von ${list(names)} freigegeben.`,
  countNumber: 'Prüfnummer der Auszählung',
  countNumberWhy:
    'Fragen Sie eine Vertrauensperson nach ihrer. Ist es dieselbe, wurden Ihnen und den Vertrauenspersonen dieselben Stimmen gezeigt.',

  auditTitle: 'Stimmen diese Ergebnisse?',
  auditWhy:
    'Ihr Browser kann jede verschlüsselte Stimme und die Arbeit der Vertrauenspersonen prüfen und die Ergebnisse nachrechnen. Einzelne Antworten erfährt er dabei nicht. Wenn Sie auch dieser Seite nicht trauen, laden Sie unten die Unterlagen herunter und lassen Sie sie anderswo prüfen.',
  audit: 'Ergebnisse prüfen',
  stop: 'Abbrechen',
  passed: (count) => `Die Ergebnisse sind richtig: Die ${count} Stimmen ergeben genau diese Zahlen.`,
  comparePoll:
    'Um sicherzugehen, dass dies die echte Umfrage ist, vergleichen Sie unten die Prüfnummer der Umfrage mit dem Aushang.',
  interrupted:
    'Die Prüfung wurde nicht fertig, weil ein Download fehlschlug. Über die Umfrage sagt das nichts. Bitte versuchen Sie es noch einmal.',
  failed:
    'Die Prüfung ist fehlgeschlagen. Verlassen Sie sich nicht auf diese Website, und sagen Sie den Vertrauenspersonen Bescheid.',
  otherCount: (names) =>
    `Die Stimmen auf dieser Website sind nicht die, die von ${list(names)} freigegeben wurden. Es wurden welche entfernt, hinzugefügt oder verändert.`,
  otherTurnout: 'Die Stimmen auf dieser Website sind nicht die, die sie angeblich gezählt hat.',
  tooFewApprovals:
    'Die Website kann nicht nachweisen, dass genug Vertrauenspersonen diese Auszählung freigegeben haben.',
  falseParts: (names) => `Die Entschlüsselung, die diese Website von ${list(names)} zeigt, ist falsch.`,
  tooFewParts:
    'Aus dem, was die Vertrauenspersonen angeblich entschlüsselt haben, lassen sich die Ergebnisse nicht berechnen.',
  othersSuffice:
    'Die Arbeit der anderen Vertrauenspersonen reicht aus, und die hier gezeigten Zahlen ergeben sich daraus.',
  falseResult:
    'Die Ergebnisse, die diese Website gezeigt hat, sind falsch. Die Diagramme zeigen jetzt die richtigen, die Ihr Browser berechnet hat.',

  aboutTitle: 'Über diese Umfrage',
  record: 'Unterlagen herunterladen, um sie anderswo zu prüfen',
  recordWhy:
    'Die Unterlagen sind die Fragen, die verschlüsselten Stimmen und die Arbeit der Vertrauenspersonen. Sie sind öffentlich. Mit diesen Dateien lässt sich die Prüfung ohne diese Website wiederholen:',
}

export const slip: typeof en.slip = {
  scan: 'Scannen Sie das Quadrat mit dem Handy. Oder öffnen Sie',
  type: 'und geben Sie diese Einladung ein:',
  once: 'Sie gilt nur einmal. Zeigen Sie sie niemandem.',
}
