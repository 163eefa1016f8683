-- One professor's publications.
SELECT x.value AS x
FROM Publication
JOIN publicationAuthor ON publicationAuthor.subject = Publication.id
JOIN minerva_terms AS x ON x.id = Publication.id
WHERE publicationAuthor.object = (
  SELECT id FROM minerva_terms
  WHERE kind = 'iri' AND value = 'http://www.Department0.University0.edu/AssistantProfessor0'
);
