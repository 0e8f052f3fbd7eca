import { VisuallyHidden } from '@mantine/core';
import { IconUpload } from '@tabler/icons-react';
import { useState, type DragEvent } from 'react';
import { useRoleRefusal } from '../shell/session';
import { listed } from '../ui/words';

interface Props {
  files: File[];
  multiple?: boolean;
  /** The kinds of file that it takes. */
  hint: string;
  onFiles: (files: File[]) => void;
}

export function DropZone({ files, multiple, hint, onFiles }: Props) {
  const refusal = useRoleRefusal('operator');
  const [isOver, setOver] = useState(false);
  const take = (list: FileList | null) => {
    if (list?.length && !refusal) onFiles([...list].slice(0, multiple ? undefined : 1));
  };
  const drag = (over: boolean) => (event: DragEvent) => {
    // Otherwise the browser would open the file.
    event.preventDefault();
    setOver(over);
    if (event.type === 'drop') take(event.dataTransfer.files);
  };
  return (
    <label
      className="drop-zone"
      data-over={isOver}
      onDragOver={drag(true)}
      onDragLeave={drag(false)}
      onDrop={drag(false)}
    >
      <IconUpload size={22} aria-hidden />
      <strong>{listed(files.map(({ name }) => name)) || 'Drop a file here, or choose one'}</strong>
      <span className="muted">
        {refusal ?? (files.length > 0 ? 'Drop or choose another' : hint)}
      </span>
      <VisuallyHidden>
        <input
          type="file"
          multiple={multiple}
          disabled={refusal !== undefined}
          onChange={({ target }) => {
            take(target.files);
            // So that choosing the same file again, once it is mended, counts as a change.
            target.value = '';
          }}
        />
      </VisuallyHidden>
    </label>
  );
}
