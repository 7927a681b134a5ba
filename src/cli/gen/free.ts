// The function that frees a library's strings and bytes.
import { signatureOf, type HeaderSymbol } from '../header/model';
import { wordsOf } from '../header/words';
import { refusal, type Answers } from './answers';
import { isVoidPointer } from './plain-data';
import type { Subject } from './subject';

/** A function, or a variable that points to one. */
export interface Free {
  readonly name: string;
  readonly prototype: string;
}

/** The library's own `free`. It may be declared in another of its headers, as `xmlFree` is. */
export function findFree(subject: Subject, answers: Answers): Free | undefined {
  const { header, prefix } = subject;
  const candidates = [...header.functions.values(), ...header.variables.values()].filter(
    isLikeFree,
  );
  const find = (words: readonly string[]): HeaderSymbol | undefined =>
    candidates.find((each) => wordsOf(each.name).join() === words.join() && subject.exports(each));
  const answer = answers.to({ topic: 'free', subject: '' });
  const free = answer
    ? find(wordsOf(answer.value))
    : ((prefix.length > 0 ? find([...prefix, 'free']) : undefined) ?? find(['g', 'free']));
  if (answer && !free) throw refusal(answer, 'the library has no such function of one void *');
  if (!free) return undefined;
  const declarator = header.functions.has(free.name) ? free.symbol : `(*${free.symbol})`;
  return { name: free.name, prototype: `void ${declarator}(void *)` };
}

function isLikeFree({ type }: HeaderSymbol): boolean {
  const signature = signatureOf(type);
  if (signature?.parameters.length !== 1) return false;
  return isVoidPointer(signature.parameters[0].type) && signature.result.kind === 'void';
}
