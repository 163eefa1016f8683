-- One university's research groups.
SELECT x.value AS x
FROM ResearchGroup
JOIN subOrganizationOf ON subOrganizationOf.subject = ResearchGroup.id
JOIN minerva_terms AS x ON x.id = ResearchGroup.id
WHERE subOrganizationOf.object = (
  SELECT id FROM minerva_terms
  WHERE kind = 'iri' AND value = 'http://www.University0.edu'
);
