import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';

const [region, account] = ['us-east-1', '000000000000'];
const pseudo = { 'AWS::Partition': 'aws', 'AWS::Region': region, 'AWS::AccountId': account };

/** The templates of a cloud assembly, by stack name. */
export const templatesIn = (assembly) =>
  Object.fromEntries(
    readdirSync(assembly)
      .filter((file) => file.endsWith('.template.json'))
      .map((file) => [file.split('.')[0], JSON.parse(readFileSync(join(assembly, file), 'utf8'))]),
  );

/** The resources of one type, as `{ id, ...resource }`. */
export const resourcesOf = (template, type) =>
  Object.entries(template.Resources).flatMap(([id, resource]) => (resource.Type === type ? [{ id, ...resource }] : []));

/**
 * The statements of each function's and the edge's role, by function name or as `edge`. An import is given its value in `outputs`,
 * which `cdk deploy` wrote; without that, it stands for itself.
 */
export function policiesOf(templates, outputs = {}) {
  const exported = new Map(
    Object.entries(templates).flatMap(([stack, { Outputs = {} }]) =>
      Object.entries(Outputs).map(([key, { Export }]) => [Export?.Name, outputs[stack]?.[key] ?? Export?.Name]),
    ),
  );
  function resolve(value) {
    if (typeof value === 'string') return value;
    if (value['Fn::GetAtt']) return value['Fn::GetAtt'].join('.');
    if (value['Fn::Join']) return value['Fn::Join'][1].map(resolve).join(value['Fn::Join'][0]);
    const resolved = value.Ref ? pseudo[value.Ref] : exported.get(value['Fn::ImportValue']);
    if (resolved === undefined) throw new Error(`cannot resolve ${JSON.stringify(value)}`);
    return resolved;
  }
  function statementsOf(template, roleArn) {
    const role = roleArn['Fn::GetAtt'][0];
    const { ManagedPolicyArns, Policies } = template.Resources[role].Properties;
    if (ManagedPolicyArns || Policies) throw new Error(`${role} has policies that this check does not read`);
    return resourcesOf(template, 'AWS::IAM::Policy')
      .filter(({ Properties }) => Properties.Roles.some(({ Ref }) => Ref === role))
      .flatMap(({ Properties }) => Properties.PolicyDocument.Statement)
      .map(({ Effect, Action, Resource, Condition, ...rest }) => {
        const deniedPartitions = Effect === 'Deny' && Condition?.['ForAnyValue:StringEquals']?.['dynamodb:LeadingKeys'];
        if (deniedPartitions)
          return { actions: [Action].flat(), resources: [Resource].flat().map(resolve), deniedPartitions };
        if (Effect !== 'Allow' || Object.keys(rest).length > 0) throw new Error(`${role}: only plain grants are read`);
        const purpose = Condition?.StringEquals['kms:EncryptionContext:purpose'];
        if (Condition && !purpose) throw new Error(`${role}: only a condition on the purpose is read`);
        return { actions: [Action].flat(), resources: [Resource].flat().map(resolve), ...(purpose && { purpose }) };
      });
  }
  const parts = Object.values(templates).flatMap((template) => [
    ...resourcesOf(template, 'AWS::Lambda::Function').map(({ Properties }) => [
      Properties.FunctionName,
      statementsOf(template, Properties.Role),
    ]),
    ...resourcesOf(template, 'AWS::ECS::TaskDefinition').map(({ Properties }) => [
      'edge',
      statementsOf(template, Properties.TaskRoleArn),
    ]),
  ]);
  return Object.fromEntries(parts);
}

const matches = (pattern, text) => new RegExp(`^${pattern.split('*').map(RegExp.escape).join('.*')}$`).test(text);

export function allows(statements, { action, resource, purpose, partition }) {
  const applying = statements.filter(
    ({ actions, resources, purpose: only = purpose, deniedPartitions = [partition] }) =>
      only === purpose &&
      deniedPartitions.includes(partition) &&
      actions.some((each) => matches(each, action)) &&
      resources.some((each) => matches(each, resource)),
  );
  return applying.length > 0 && !applying.some(({ deniedPartitions }) => deniedPartitions);
}

const itemActions = {
  Put: 'PutItem',
  Update: 'UpdateItem',
  Delete: 'DeleteItem',
  ConditionCheck: 'ConditionCheckItem',
};
const tableArn = ({ TableName, IndexName }) =>
  `arn:aws:dynamodb:${region}:${account}:table/${TableName}${IndexName ? `/index/${IndexName}` : ''}`;

const needsByService = {
  kms: (operation, { KeyId, EncryptionContext }) => [[operation, KeyId, EncryptionContext?.purpose]],
  lambda: (operation, { FunctionName }) => [[operation, FunctionName]],
  secretsmanager: (operation, { SecretId }) => [[operation, SecretId]],
  sqs: (operation, { QueueName, QueueUrl }) => [
    [operation.replace(/Batch$/, ''), `arn:aws:sqs:${region}:${account}:${QueueName ?? QueueUrl.split('/').at(-1)}`],
  ],
  dynamodb(operation, input) {
    if (input.RequestItems)
      return Object.keys(input.RequestItems).map((TableName) => [operation, tableArn({ TableName })]);
    if (!input.TransactItems) return [[operation, tableArn(input)]];
    return input.TransactItems.flatMap(Object.entries).map(([kind, item]) => [itemActions[kind], tableArn(item)]);
  },
};

/** What IAM would ask of the recorded calls, each once, as `{ caller, action, resource }`. */
export function needsOf(calls) {
  const needs = calls.flatMap(({ caller, service, operation, input }) => {
    if (!needsByService[service]) throw new Error(`${caller} called ${service}, which this check does not know`);
    return needsByService[service](operation, input).map(([action, resource, purpose]) =>
      JSON.stringify({ caller, action: `${service}:${action}`, resource, purpose }),
    );
  });
  return [...new Set(needs)].map((need) => JSON.parse(need));
}

export const denied = (policies, needs) => needs.filter((need) => !allows(policies[need.caller] ?? [], need));
