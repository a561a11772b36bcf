/** What is kept of the copying of one note to one service. */
export interface Copy {
  /** These two are absent once the copy has been removed. */
  firstTriedAt?: number;
  permalink?: string;
  /** Known once the service has answered. */
  url?: string;
  /** The earlier copies that were removed, oldest first. */
  removed?: string[];
}

export interface CopyId {
  /** The note's. */
  id: number;
  /** The service's. */
  uid: string;
  /** The key of its record. */
  key: string;
}

export function copyKeyOf({ id, uid }: Omit<CopyId, 'key'>): string {
  return `${id} ${uid}`;
}
