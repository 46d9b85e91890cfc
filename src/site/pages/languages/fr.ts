// The public pages in French, translated by a model. The spaces inside « » and before : and ? do not break.
import type * as en from './en.js'

const list = (items: string[]) => new Intl.ListFormat('fr').format(items)
const answers = (count: number) => `${count} réponse${count > 1 ? 's' : ''}`

export const common: typeof en.common = {
  brand: 'Sondage confidentiel',
  plainHttp:
    'Cette connexion n’est pas sécurisée. Quelqu’un sur le réseau pourrait modifier cette page, et ainsi lire ce que vous saisissez. Demandez un lien qui commence par https.',
  demo: 'Ceci est une répétition, où rien ne reste secret. Ne saisissez aucune donnée réelle.',
  checking: 'Vérification des bulletins…',
  checkingSome: (done, total) => `Vérification des bulletins : ${done} sur ${total}…`,
  yes: 'Oui',
  no: 'Non',
  skip: 'Passer cette question',
  optional: 'Facultatif.',
  range: (min, max) => `De ${min} à ${max}.`,
  rangeInSteps: (min, max, step) => `De ${min} à ${max}, par pas de ${step}.`,
  chooseAny: 'Cochez tout ce qui convient.',
  chooseExactly: (count) => `Choisissez-en ${count}.`,
  chooseAtLeast: (min) => `Choisissez-en au moins ${min}.`,
  chooseUpTo: (max) => `Choisissez-en ${max} au plus.`,
  chooseBetween: (min, max) => `Choisissez-en de ${min} à ${max}.`,
  loading: 'Chargement…',
  tryAgain: 'Réessayer',
  unavailable: {
    offline: [
      'Le sondage est injoignable',
      'Vérifiez votre connexion à Internet, ou réessayez dans quelques minutes.',
    ],
    notFound: [
      'Il n’y a pas de sondage à cette adresse',
      'Vérifiez que le lien est complet. S’il l’est, demandez à l’organisateur : le sondage a peut-être été supprimé.',
    ],
    notOpen: [
      'Ce sondage n’est pas encore ouvert',
      'Gardez votre lien, et revenez quand l’organisateur aura annoncé l’ouverture.',
    ],
    damaged: [
      'Ce sondage ne peut pas être affiché',
      'Ses fichiers sur ce site sont endommagés ou ont été modifiés. Merci de prévenir l’organisateur.',
    ],
  },
  closes: (day) => `Dernier jour pour répondre : ${day}.`,
  trustees: (names) =>
    `Les personnes qui gardent les clés, une chacune, sont appelées garants. Ce sont ${list(names)}.`,
  pollNumber: 'Numéro de contrôle du sondage',
  pollNumberWhy:
    'Comparez-le à l’avis affiché par l’organisateur. S’ils sont identiques, personne n’a remplacé les questions ni les clés des garants. Sinon, prévenez un garant.',
}

export const form: typeof en.form = {
  promise: (minimum, threshold) =>
    `Vos réponses sont chiffrées sur cet appareil, et seuls des totaux d’au moins ${minimum} personnes sont publiés. Vos propres réponses restent secrètes, sauf si ${threshold} des personnes qui gardent les clés en abusent ensemble, ou si quelqu’un falsifie cette page.`,
  privacy: 'Qui peut lire mes réponses ?',
  limits: 'Que peut-on tout de même apprendre ?',
  limitUse:
    'L’organisateur peut voir quelles invitations ont servi. Si la vôtre vous a été envoyée personnellement, cela montre si vous avez répondu.',
  limitTotals:
    'Des totaux peuvent révéler quelque chose sur vous. Ils peuvent montrer qu’une seule personne a choisi une option. Et des personnes qui mettent leurs réponses en commun peuvent les soustraire d’un total.',
  limitKnown:
    'Qui connaît déjà les nombres, comme un employeur connaît les salaires, peut parfois déduire des moyennes qui a répondu, ou qui a choisi quelle option.',
  group: (name) => `Votre invitation vaut pour le groupe « ${name} ».`,
  review: 'Relire mes réponses',
  nothingSent: 'Rien n’est encore envoyé.',
  toCorrect: (count) => `Merci de corriger ${answers(count)}. Rien n’est encore envoyé.`,
  missing: 'Merci de répondre à cette question.',
  notANumber: 'Écrivez seulement un nombre, en chiffres, sans unité ni devise.',
  outOfRange: (min, max) => `Le nombre doit être compris entre ${min} et ${max}.`,
  offStep: (step) => `Cette question n’accepte que des nombres par pas de ${step}.`,
  ambiguous: 'Ce nombre peut se lire de deux façons. Laquelle est la bonne ?',
  use: (number) => `Utiliser ${number}`,
  reviewTitle: 'Ces réponses sont-elles bien les vôtres ?',
  skipped: 'Question passée',
  noneChosen: 'Aucune de ces options',
  once: 'Vous ne pouvez répondre qu’une fois. Après l’envoi, rien ne peut être modifié.',
  send: 'Envoyer mes réponses',
  change: 'Les modifier',
  sendingTitle: 'Envoi de votre bulletin',
  encrypting: 'Chiffrement de vos réponses…',
  sending: 'Envoi…',
  busy: 'Beaucoup de personnes répondent en ce moment. Gardez cette page ouverte : elle réessaiera dans un instant.',
  offline:
    'Le site n’a pas encore confirmé votre bulletin. Gardez cette page ouverte : elle continue d’essayer. Votre bulletin ne peut pas compter deux fois.',
  tryNow: 'Essayer maintenant',
  thanks: 'Merci. Votre bulletin est enregistré.',
  receipt: 'Votre reçu',
  receiptWhy:
    'Conservez-le. Il ne révèle pas vos réponses. Après la clôture du sondage, il vous permet de vérifier que votre bulletin a été compté.',
  usedReceipt: 'Le reçu de ce bulletin',
  saveReceipt: 'Enregistrer le reçu',
  findReceipt: 'Le chercher dans le décompte',
  answerAgain: 'Répondre à nouveau',
  seeResults: 'Voir les résultats',
  typeInvitation: 'Ou saisissez ici les lettres et les chiffres de votre invitation',
  goOn: 'Continuer',
  stops: {
    noCode: [
      'Il vous faut votre invitation pour répondre',
      'Ouvrez le lien complet de votre invitation, ou scannez son code QR. Si vous n’en avez pas, demandez à l’organisateur.',
    ],
    damaged: [
      'Cette invitation est endommagée',
      'Une partie manque ou est mal saisie. Copiez le lien complet de votre invitation, ou scannez son code QR. Si cela échoue, demandez à l’organisateur.',
    ],
    wrongPoll: [
      'Ce sondage n’est pas celui de votre invitation',
      'Soit l’invitation est mal saisie, soit le sondage a été remplacé sur ce site. Vérifiez-la lettre par lettre. Si elle est exacte, prévenez l’organisateur et l’un des garants nommés sur l’avis affiché.',
    ],
    used: [
      'Cette invitation a déjà servi',
      'Si c’était vous, il n’y a plus rien à faire. Sinon, prévenez l’organisateur et un garant : seul le premier bulletin compte.',
    ],
    closed: [
      'Ce sondage est clos',
      'Il n’accepte plus de bulletins, et aucun n’a été compté avec cette invitation.',
    ],
    tooLate: [
      'Le sondage a été clos avant l’arrivée de votre bulletin',
      'Il n’est malheureusement pas compté.',
    ],
    lost: [
      'Ce site n’a plus votre bulletin',
      'Il vous a donné le reçu ci-dessous, mais dit maintenant que votre invitation n’a pas servi. Enregistrez le reçu, et prévenez tout de suite un garant.',
    ],
    refused: [
      'Votre bulletin n’a pas été enregistré',
      'Un problème est survenu, et vous n’y êtes pour rien. Réessayez, et s’il se reproduit, prévenez l’organisateur.',
    ],
  },
}

export const results: typeof en.results = {
  label: 'Résultats',
  open: 'Le sondage est ouvert. Il n’y a aucun résultat avant sa clôture, même pour l’organisateur.',
  approving:
    'Le sondage est clos. Les garants vérifient maintenant les bulletins et approuvent le décompte. Si vous avez répondu, c’est le moment de chercher votre reçu.',
  decrypting:
    'Les garants ont approuvé le décompte et déchiffrent les totaux. Les résultats apparaîtront ici.',
  done: (counted, invited) =>
    `${counted} des ${invited} personnes invitées ont répondu. Seuls des totaux ont été déchiffrés.`,
  unreadable:
    'Les résultats fournis par ce site ne peuvent pas être affichés. La vérification ci-dessous les recalcule à partir des bulletins.',
  turnout: 'Participation',
  everyone: 'Tout le monde',
  outOf: (part, whole) => `${part} sur ${whole}`,
  showFor: 'Afficher les résultats pour',
  answers,
  skippedBy: (count) => `${count} sans réponse`,
  severalAllowed: 'plusieurs choix possibles',
  average: 'Moyenne',
  deviation: 'Distance habituelle à la moyenne (écart type)',
  gap: 'Écart',
  gapIs: (lower, higher, amount) =>
    `La moyenne pour « ${lower} » est inférieure de ${amount} à celle pour « ${higher} ».`,
  noGap: (one, other) => `Les moyennes pour « ${one} » et « ${other} » sont à peu près égales.`,
  averageBy: (question) => `Moyenne selon la réponse à « ${question} »`,
  averageByGroup: 'Moyenne par groupe',
  withheld: 'non publiée',
  onlyForEveryone: (question) => `La répartition selon « ${question} » n’est donnée que pour l’ensemble.`,
  groupsEmpty: (groups) => `Personne n’a répondu dans ${list(groups)}.`,
  groupsMerged: (groups, minimum) =>
    `${list(groups)} sont réunis, car un groupe de moins de ${minimum} bulletins n’est jamais présenté seul.`,
  tooFewAnswers: (answered, minimum) =>
    `La moyenne n’est pas publiée : il faut ${minimum} réponses, et cette question en a reçu ${answered}.`,
  protectsOthers: (minimum) =>
    `La moyenne n’est pas publiée : elle permettrait de calculer un total de moins de ${minimum} personnes d’autres groupes.`,
  optionsMerged: (options, minimum) =>
    `${list(options.map((option) => `« ${option} »`))} sont réunis, pour que nul ne puisse calculer un total de moins de ${minimum} personnes.`,
  noBreakdown: (question, minimum) =>
    `Il n’y a pas de répartition selon « ${question} » : elle révélerait un total de moins de ${minimum} personnes, ou tout le monde a choisi la même option.`,
  saveCsv: 'Télécharger pour un tableur (CSV)',

  findTitle: 'Mon bulletin a-t-il été compté ?',
  findLabel: 'Saisissez le reçu obtenu après avoir répondu',
  find: 'Chercher mon reçu',
  notAReceipt: 'Ce reçu n’est pas complet. Il compte 64 caractères : des chiffres et les lettres de a à f.',
  stored:
    'Selon ce site, votre bulletin est enregistré. Revenez après la clôture : votre navigateur pourra alors le vérifier lui-même.',
  notStored:
    'Le site n’a aucun bulletin avec ce reçu. Vérifiez votre saisie. Si elle est exacte, prévenez un garant.',
  counted: (count) =>
    `Votre bulletin est dans le décompte. Votre navigateur a vérifié les ${count} bulletins et y a trouvé le vôtre.`,
  notCounted:
    'Votre bulletin n’est pas dans le décompte. Vérifiez la saisie du reçu. Si elle est exacte, prévenez tout de suite un garant.',
  approvedBy: (names) => `Ce décompte est approuvé par ${list(names)}.`,
  countNumber: 'Numéro de contrôle du décompte',
  countNumberWhy:
    'Demandez le sien à un garant. S’il est identique, les mêmes bulletins ont été montrés aux garants et à vous.',

  auditTitle: 'Ces résultats sont-ils exacts ?',
  auditWhy:
    'Votre navigateur peut vérifier chaque bulletin chiffré et le travail des garants, puis recalculer les résultats. Il n’apprend les réponses de personne. Si vous doutez aussi de cette page, téléchargez le dossier ci-dessous et faites-le vérifier ailleurs.',
  audit: 'Vérifier les résultats',
  stop: 'Arrêter',
  passed: (count) => `Les résultats sont exacts : les ${count} bulletins donnent précisément ces chiffres.`,
  comparePoll:
    'Pour vous assurer qu’il s’agit du vrai sondage, comparez son numéro de contrôle, ci-dessous, à l’avis de l’organisateur.',
  interrupted:
    'La vérification n’a pas pu aboutir, car un téléchargement a échoué. Cela ne dit rien du sondage. Merci de réessayer.',
  failed: 'La vérification a échoué. Ne vous fiez pas à ce site, et prévenez les garants.',
  otherCount: (names) =>
    `Les bulletins de ce site ne sont pas ceux approuvés par ${list(names)}. Certains ont été retirés, ajoutés ou modifiés.`,
  otherTurnout: 'Les bulletins de ce site ne sont pas ceux qu’il affirme avoir comptés.',
  tooFewApprovals: 'Le site ne peut pas prouver qu’assez de garants ont approuvé ce décompte.',
  falseParts: (names) => `Le déchiffrement que ce site attribue à ${list(names)} est faux.`,
  tooFewParts: 'Ce que les garants auraient déchiffré ne permet pas de calculer les résultats.',
  othersSuffice: 'Le travail des autres garants suffit, et les chiffres affichés ici en découlent.',
  falseResult:
    'Les résultats affichés par ce site étaient faux. Les graphiques montrent maintenant les vrais, calculés par votre navigateur.',

  aboutTitle: 'À propos de ce sondage',
  record: 'Télécharger le dossier, pour le vérifier ailleurs',
  recordWhy:
    'Le dossier réunit les questions, les bulletins chiffrés et le travail des garants. Il est public. Avec ces fichiers, chacun peut refaire la vérification sans ce site :',
}

export const slip: typeof en.slip = {
  scan: 'Scannez le carré avec votre téléphone. Ou ouvrez',
  type: 'et saisissez cette invitation :',
  once: 'Elle ne sert qu’une fois. Ne la montrez à personne.',
}
